// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A search has scan/ replay its history to the receiver once it knows the
 * settings, so the start of the text is not lost. Whenever the receiver has
 * heard no sense for some seconds, it searches again.
 */
#include "modes/teleprinter/tuner.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/odds.h"

#define SECONDS(s) ((uint64_t)((s)*TEXT_RATE_HZ))
#define LOOK_EVERY SECONDS(3)
#define LOOK_AT SECONDS(6)
#define LOOK_HARDER_AT SECONDS(12)
#define LOST_AFTER SECONDS(4.5) /* more than any receiver lags */
#define LAST_TAIL SECONDS(0.5) /* of the signal that went before */
#define SHORTEST_LOOK SECONDS(0.2)
#define HISTORY SECONDS(45)
#define OVER_AFTER_S 1.5 /* longer than a fade, or a pause between words */
#define MAX_DOUBTS 5
#define SAME_TONE_BAUDS 0.3

static struct tuner *to_tuner(const struct modem *modem)
{
	return container_of(modem, struct tuner, modem);
}

static bool needs_search(const struct tuner *tuner)
{
	unsigned int open = tuner->params.tuning.search;

	if (tuner->kind != &ascii_receiver)
		open &= ~SEARCH_FORMAT;
	if (is_amtor(tuner->kind))
		open &= ~SEARCH_SPEED;
	return open;
}

static void start_receiver(struct tuner *tuner, struct fsk_params params)
{
	if (params.tuning.search & SEARCH_FORMAT)
		guess_habits(&params);
	tuner->receiver = tuner->room;
	receiver_init(tuner->receiver, tuner->kind, &params, &tuner->sink);
}

static void start(struct tuner *tuner)
{
	tuner->scanner.history->first = tuner->scanner.history->now = 0;
	tuner->scanner.listening = false;
	tuner->receiver_start = tuner->searched = 0;
	tuner->doubts = 0;
	tuner->finder.places.count = 0;
	tuner->receiver = NULL;
	if (!needs_search(tuner))
		start_receiver(tuner, tuner->params);
}

/* The place from which the history has not been made sense of. */
static uint64_t unread(const struct tuner *tuner)
{
	const struct receiver *receiver = tuner->receiver;
	uint64_t place = tuner->receiver_start;

	if (receiver && receiver->heard)
		place += (uint64_t)MAX(tones_sample(&receiver->tones, (double)receiver->heard), 0);
	return CLAMP(place, tuner->scanner.history->first, tuner->scanner.history->now);
}

static bool is_tuned_to(const struct receiver *receiver, const struct fsk_params *found)
{
	const struct fsk_params *params = &receiver->params;
	double off_hz = fabs(receiver->tones.center_hz - found->tuning.center_hz) +
			fabs(params->shift_hz - found->shift_hz) / 2;

	return off_hz < SAME_TONE_BAUDS * params->baud &&
	       is_close(found->baud, params->baud, SAME_SPEED) &&
	       params->reverse == found->reverse && params->data_bits == found->data_bits;
}

static void announce(const struct tuner *tuner, const struct fsk_finding *finding)
{
	const struct fsk_params *found = &finding->params;
	double to_mark_hz = found->shift_hz / (found->reverse ? 2 : -2);
	char format[32] = "";

	append_format(format, sizeof(format), finding);
	sink_news(&tuner->sink, "found %.4g baud, shift %.0f Hz, mark %.0f Hz, space %.0f Hz, %s%s",
		  found->baud, found->shift_hz, found->tuning.center_hz + to_mark_hz,
		  found->tuning.center_hz - to_mark_hz, found->reverse ? "reverse" : "normal",
		  format);
}

static void adopt(struct tuner *tuner, const struct fsk_finding *found)
{
	uint64_t from = unread(tuner);

	tuner->doubts = 0;
	if (tuner->receiver && is_tuned_to(tuner->receiver, &found->params))
		return;
	if (tuner->receiver)
		tuner->kind->flush(tuner->receiver);
	announce(tuner, found);
	start_receiver(tuner, found->params);
	tuner->receiver_start = from;
	scanner_replay(&tuner->scanner, from);
}

static struct fsk_finding search(struct tuner *tuner)
{
	const struct history *history = tuner->scanner.history;
	uint64_t from = MIN(unread(tuner) + (tuner->receiver ? LAST_TAIL : 0), history->now);
	uint64_t count =
		MIN(history->now - from, tuner->finder.glimpsed ? LOOK_HARDER_AT : LOOK_AT);
	struct fsk_finding found = { 0 };

	if (count >= SHORTEST_LOOK && tuner->searched != history->now &&
	    finder_run(&tuner->finder, history_at(history, history->now - count), count,
		       &(struct wanted){ tuner->kind, tuner->params }, &found))
		sink_no_memory(&tuner->sink);
	tuner->searched = history->now;
	return found;
}

static bool overlap(const struct fsk_params *a, const struct fsk_params *b)
{
	return fabs(a->tuning.center_hz - b->tuning.center_hz) < (a->shift_hz + b->shift_hz) / 2;
}

/*
 * A result that is not sure stands once the signal has gone, or when it cannot
 * wait. It falls if the signal goes on to be something else.
 */
static void look(struct tuner *tuner, bool hurry)
{
	struct fsk_finding found;
	bool sure, gone;

	if (hurry)
		tuner->finder.places.count = 0;
	found = search(tuner);
	sure = found.odds >= ODDS_SURE;
	gone = found.kind ? found.gone_s >= OVER_AFTER_S : !tuner->finder.glimpsed;
	if (found.refuted && overlap(&found.params, &tuner->likely.params))
		tuner->doubts = 0;
	if (!found.kind && !tuner->doubts)
		return;

	if (!tuner->doubts++ || (found.kind && fmax(found.odds, 0) >= tuner->likely.odds))
		tuner->likely = found;
	if (sure || gone || hurry || tuner->doubts == MAX_DOUBTS)
		adopt(tuner, &tuner->likely);
}

static void look_if_lost(void *context)
{
	struct tuner *tuner = context;

	if (!tuner->receiver || tuner->scanner.history->now - unread(tuner) > LOST_AFTER)
		look(tuner, false);
	else
		tuner->doubts = 0;
}

static void hear(void *context, const float *samples, size_t count)
{
	receiver_receive(((struct tuner *)context)->receiver, samples, count);
}

struct modem *tuner_create(size_t size, const struct mode *mode, const struct receiver_kind *kind,
			   const struct fsk_params *params, const struct sink *sink)
{
	struct tuner *tuner = calloc(1, size);

	if (!tuner)
		return NULL;
	*tuner = (struct tuner){ { mode }, kind, *params, *sink, .room = malloc(kind->size) };
	tuner->scanner = (struct scanner){ history_create(needs_search(tuner) ? HISTORY : 0),
					   LOOK_EVERY, look_if_lost, hear, tuner };
	tuner->finder.spectrum = spectrum_create(FINDER_SPECTRUM_SIZE, TEXT_RATE_HZ, 0);
	if (!tuner->room || !tuner->scanner.history || !tuner->finder.spectrum) {
		tuner_destroy(&tuner->modem);
		return NULL;
	}
	start(tuner);
	return &tuner->modem;
}

void tuner_destroy(struct modem *modem)
{
	struct tuner *tuner = to_tuner(modem);

	free(tuner->room);
	free(tuner->scanner.history);
	spectrum_destroy(tuner->finder.spectrum);
	free(tuner);
}

void tuner_receive(struct modem *modem, const float *samples, size_t count)
{
	struct tuner *tuner = to_tuner(modem);

	if (needs_search(tuner))
		scanner_receive(&tuner->scanner, samples, count);
	else
		hear(tuner, samples, count);
}

void tuner_flush(struct modem *modem)
{
	struct tuner *tuner = to_tuner(modem);

	if (tuner->receiver)
		tuner->kind->flush(tuner->receiver);
	if (!needs_search(tuner) ||
	    (tuner->receiver && tuner->scanner.history->now - unread(tuner) < SECONDS(1)))
		return;
	look(tuner, true);
	if (tuner->receiver)
		tuner->kind->flush(tuner->receiver);
}

/* An operator who takes over what the search has found loses no text to a fresh start. */
static bool needs_fresh_start(const struct tuner *tuner, const struct fsk_params *params)
{
	if (params->tuning.search || !tuner->receiver)
		return true;
	if (!tuner->params.tuning.search)
		return tuning_differs(&tuner->params, params);
	return !is_tuned_to(tuner->receiver, params) ||
	       tuner->receiver->params.parity != params->parity;
}

/* Only a search has a use for it, and a scanner runs many receivers that never search. */
static bool add_history(struct tuner *tuner)
{
	struct history *history = history_create(HISTORY);

	if (!history) {
		sink_no_memory(&tuner->sink);
		return false;
	}
	free(tuner->scanner.history);
	tuner->scanner.history = history;
	return true;
}

void tuner_configure(struct modem *modem, const void *own)
{
	const struct fsk_params *params = own;
	struct tuner *tuner = to_tuner(modem);

	if (params->tuning.search && !tuner->scanner.history->kept && !add_history(tuner))
		return;
	if (needs_fresh_start(tuner, params)) {
		tuner_flush(modem);
		tuner->params = *params;
		start(tuner);
	} else {
		tuner->params = tuner->receiver->params = *params;
		tones_set_afc(&tuner->receiver->tones, &params->tuning);
	}
}

void tuner_status(const struct modem *modem, struct modem_status *status)
{
	const struct tuner *tuner = to_tuner(modem);
	const struct receiver *receiver = tuner->receiver;

	*status = (struct modem_status){
		.state = "searching",
		.center_hz = tuner->params.tuning.center_hz,
		.speed = tuner->params.baud,
	};
	if (!receiver)
		return;
	tones_status(&receiver->tones, status);
	status->state = receiver->signal ? "receiving" : "idle";
	status->signal = receiver->signal;
	status->occupied = receiver->occupied;
	status->found = &receiver->params;
	if (!receiver->signal)
		return;

	/* Start-stop text lags so far that the scout may have gone on to the next station. */
	status->speed = receiver->baud;
	if (!is_amtor(tuner->kind) &&
	    receiver->heard > MAX(receiver->tones.now - TONES_HISTORY / 2, 0))
		status->center_hz = tones_center_at(&receiver->tones, receiver->heard);
}
