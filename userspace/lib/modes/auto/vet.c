// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A receiver's squelch tells its signal from noise, but not always from another
 * mode. The odds do. They cost more than reading does, so they are asked once for
 * each station, and for a hint ever more seldom while nothing is being read.
 *
 * An operator can spare the time, and cannot wait: there they are asked again and
 * again, and text is shown as soon as it is likely to be true.
 */
#include "modes/auto/vet.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/auto/held.h"
#include "modes/auto/recognise.h"
#include "modes/text.h"
#include "scan/history.h"

#define FIRST_CLIP_S 3
#define LONGEST_HOLD_S 6
#define ATTENDED_HOLD_S 3
#define ATTENDED_RETRY_S 0.5
#define ATTENDED_TRUST_S 1
#define UNREAD_CLIP_S 6
#define UNREAD_RETRY_S 3
#define TRUSTED_PAUSE_S 10
#define RECEIVER_LAG_S 3 /* of text behind its signal, at the most */
#define SAME_SPEED 0.3
#define SAME_STATION_HZ 100
#define FIRST_HINT_S 15 /* by then a search has found what it can read */
#define HINT_AFTER_TEXT_S 120
#define LONGEST_HINT_WAIT_S 600
#define HINT_SIZE 160
#define SAME_HINT "seems to be" /* hints that agree from here on, to a bracket, are not repeated */

struct vet {
	struct setup setup;
	const struct modem *modem;
	struct sink sink;
	struct history *history;
	bool attended;
	bool holds; /* or it only gives hints */

	/* Places in the history. */
	uint64_t read; /* the modem's last text, frame or picture */
	uint64_t held_since;
	uint64_t asked; /* about its text */
	uint64_t foreign_until; /* text may lag so far behind a signal that was refused */
	uint64_t hint_due, hint_wait;

	bool passed; /* anything at all */
	bool trusted;
	bool suspect; /* if attended: it has been foreign, and gets no benefit of the doubt */
	bool judged; /* the text that is held, once */
	struct modem_status status; /* that it was read with */
	double speed; /* when it came to be trusted */
	struct held held;
	char hint[HINT_SIZE];
};

static uint64_t samples_in(const struct vet *vet, double seconds)
{
	return (uint64_t)(seconds * vet->setup.mode->rate_hz);
}

void vet_configure(struct vet *vet, const struct setup *setup)
{
	const struct mode *mode = setup->mode;

	vet->setup = *setup;
	vet->holds = mode->content == MODE_TEXT && mode->odds &&
		     !(mode->abilities & MODE_MESSAGES) && setup_number(setup, "squelch");
	if (!vet->holds)
		held_release(&vet->held, &vet->sink, NULL);
}

struct vet *vet_create(const struct setup *setup, const struct modem *modem, bool attended,
		       const struct sink *sink)
{
	struct vet *vet = calloc(1, sizeof(*vet));

	if (!vet)
		return NULL;
	vet->modem = modem;
	vet->attended = attended;
	vet->sink = *sink;
	vet_configure(vet, setup);
	vet->hint_due = vet->hint_wait = samples_in(vet, FIRST_HINT_S);
	vet->history = history_create(samples_in(vet, CLIP_LONGEST_S));
	if (vet->history)
		return vet;
	free(vet);
	return NULL;
}

void vet_destroy(struct vet *vet)
{
	if (vet)
		free(vet->history);
	free(vet);
}

void vet_hear(struct vet *vet, const float *samples, size_t count)
{
	struct history *history = vet->history;

	if (vet->holds || vet->attended || !vet->passed ||
	    history->now + samples_in(vet, CLIP_LONGEST_S) >= vet->hint_due)
		history_add(history, samples, count);
	else
		history->first = history->now += count;
}

static size_t latest(const struct vet *vet, double seconds, const float **samples)
{
	const struct history *history = vet->history;
	size_t count = MIN(samples_in(vet, seconds), history->now - history->first);

	*samples = history_at(history, history->now - count);
	return count;
}

static void give_hint(struct vet *vet, const char *words)
{
	const char *old = strstr(vet->hint, SAME_HINT), *new = strstr(words, SAME_HINT);

	if (!new || (old && !strncmp(old, new, strcspn(new, "("))))
		return;
	sink_put(&vet->sink, (struct event){ EVENT_NEWS, .words = words, .status = &vet->status });
	snprintf(vet->hint, sizeof(vet->hint), "%s", words);
}

static void note_passing(struct vet *vet)
{
	vet->passed = true;
	vet->hint[0] = 0;
	vet->hint_wait = samples_in(vet, HINT_AFTER_TEXT_S);
	vet->hint_due = vet->history->now + vet->hint_wait;
}

static void refuse(struct vet *vet, const struct verdict *verdict)
{
	char words[HINT_SIZE] = "";

	if (vet->suspect && vet->hint[0] && verdict->odds < ODDS_SURE)
		return;
	if (verdict->odds >= ODDS_SURE)
		verdict_to_hint(verdict, words, sizeof(words));
	else
		append(words, sizeof(words),
		       "the signal at %.0f Hz seems to be speech or another mode, not %s; %s prints it",
		       vet->status.center_hz, vet->setup.mode->name,
		       vet->attended ? "turning the squelch off" : "--no-squelch");
	give_hint(vet, words);
}

/* The odds know the usual speeds, and a user may have given another. */
static bool is_unusual(const struct vet *vet)
{
	const struct text_tuning *tuning = (const void *)&vet->setup.params;
	struct setup usual;

	if (!vet->attended)
		return !(tuning->search & SEARCH_SPEED);
	usual = setup_of(vet->setup.mode);
	return setup_number(&vet->setup, "baud") != setup_number(&usual, "baud");
}

static struct verdict ask(struct vet *vet, const float *samples, size_t count, bool others)
{
	struct verdict verdict;

	if (!recognise_at(samples, count, vet->setup.mode, &vet->status, others, &verdict))
		return verdict;
	sink_no_memory(&vet->sink);
	return (struct verdict){ 0 };
}

static bool is_own(const struct vet *vet, const struct verdict *verdict, double least_odds)
{
	return verdict->odds >= least_odds && modes_are_kin(vet->setup.mode, verdict->setup.mode);
}

static bool is_foreign(const struct vet *vet, const struct verdict *verdict)
{
	if (verdict->odds >= ODDS_SURE)
		return !is_own(vet, verdict, ODDS_SURE);
	return verdict->odds <= -ODDS_SURE && !is_unusual(vet);
}

/*
 * A short over may lie just before or after the other signal. Keeps the text that is from one,
 * and returns whether that was all of it.
 */
static bool salvage(struct vet *vet)
{
	const struct history *history = vet->history;
	uint64_t clip = samples_in(vet, FIRST_CLIP_S), step = samples_in(vet, 1);
	uint64_t lag = samples_in(vet, RECEIVER_LAG_S);
	bool wanted[HELD_MOST] = { false };
	struct held *held = &vet->held;
	size_t count = held->count, kept = 0;

	for (uint64_t end = history->now;
	     end >= history->first + clip && end + lag >= vet->held_since; end -= step) {
		const float *samples = history_at(history, end - clip);
		struct verdict verdict = ask(vet, samples, clip, false);

		if (is_own(vet, &verdict, ODDS_LIKELY) && verdict.odds < ODDS_SURE)
			verdict = ask(vet, samples, clip, true);
		for (size_t i = 0; i < held->count && is_own(vet, &verdict, ODDS_LIKELY); i++)
			wanted[i] |= held->each[i].at + clip >= end + step &&
				     held->each[i].at <= end + lag;
	}
	for (size_t i = 0; i < held->count; i++)
		if (wanted[i])
			held->each[kept++] = held->each[i];
	held->count = kept;
	held_release(held, &vet->sink, NULL);
	return kept == count;
}

static void judge(struct vet *vet, bool finally)
{
	double held_s = (double)(vet->history->now - vet->held_since) / vet->setup.mode->rate_hz;
	const float *samples;
	size_t count = latest(vet, held_s + RECEIVER_LAG_S, &samples);
	struct verdict verdict = ask(vet, samples, count, finally || vet->attended);
	bool leftover = vet->held_since < vet->foreign_until;

	vet->judged = true;
	vet->asked = vet->history->now;
	vet->suspect |= vet->attended && is_foreign(vet, &verdict);
	if (is_own(vet, &verdict, vet->attended ? ODDS_LIKELY : ODDS_SURE) ||
	    (finally && !vet->suspect && !leftover && !is_foreign(vet, &verdict))) {
		vet->suspect = false;
		vet->trusted = true;
		vet->speed = vet->status.speed;
		note_passing(vet);
		held_release(&vet->held, &vet->sink, NULL);
	} else if (finally && !salvage(vet) && (!leftover || is_foreign(vet, &verdict))) {
		vet->foreign_until = vet->history->now + samples_in(vet, RECEIVER_LAG_S);
		refuse(vet, &verdict);
	}
}

/* A turn of the dial brings another signal with no pause. */
static bool has_changed(struct vet *vet)
{
	const float *samples;
	size_t count = latest(vet, FIRST_CLIP_S, &samples);
	struct verdict verdict = ask(vet, samples, count, false);

	vet->asked = vet->history->now;
	if (is_own(vet, &verdict, ODDS_LIKELY))
		return false;
	verdict = ask(vet, samples, count, true);
	return is_foreign(vet, &verdict);
}

static bool hold(struct vet *vet, char c)
{
	uint64_t now = vet->history->now;
	struct modem_status status;
	bool moved, same_over;

	vet->setup.mode->status(vet->modem, &status);
	moved = fabs(status.center_hz - vet->status.center_hz) > SAME_STATION_HZ;
	if (vet->held.count && (moved || vet->held.count == HELD_MOST))
		judge(vet, true);
	same_over = !moved && now - vet->read < samples_in(vet, TRUSTED_PAUSE_S);
	vet->suspect &= same_over;
	vet->trusted &= same_over && fabs(status.speed - vet->speed) <= SAME_SPEED * vet->speed;
	if (status.found && !vet->attended && !vet->passed &&
	    !is_unusual(vet)) { /* by these same odds */
		vet->trusted = true;
		vet->speed = status.speed;
	}
	vet->status = status;
	vet->read = now;
	if (vet->attended && vet->trusted && now - vet->asked >= samples_in(vet, ATTENDED_TRUST_S))
		vet->trusted = !has_changed(vet);
	if (vet->trusted)
		return false;
	if (!vet->held.count) {
		vet->held_since = now;
		vet->judged = false;
	}
	return held_add(&vet->held, c, now, &status);
}

static bool is_wary(const struct vet *vet)
{
	return vet->setup.mode->abilities & MODE_WARY;
}

void vet_take(struct vet *vet, const struct event *event)
{
	if (event->kind == EVENT_TEXT && is_wary(vet))
		vet->read = vet->history->now;
	else if (event->kind == EVENT_TEXT && vet->holds && hold(vet, event->c))
		return;
	if (event->kind != EVENT_NEWS && event->kind != EVENT_FAILURE)
		note_passing(vet);
	sink_put(&vet->sink, *event);
}

static void seek_hint(struct vet *vet, bool thorough)
{
	struct modem_status status = { 0 };
	char words[HINT_SIZE];
	const float *samples;
	size_t count = latest(vet, thorough ? CLIP_LONGEST_S : CLIP_LONGEST_S / 2.0, &samples);

	if (vet->setup.mode->status)
		vet->setup.mode->status(vet->modem, &status);
	if (status.lines || (status.signal && !vet->holds))
		return;
	if (recognise_other(samples, count, vet->setup.mode, thorough, words, sizeof(words)))
		sink_no_memory(&vet->sink);
	give_hint(vet, words);
}

/* A wary modem drops false text by itself, so its silence is all that there is to go by. */
static void explain_silence(struct vet *vet)
{
	uint64_t now = vet->history->now;
	struct verdict verdict;
	const float *samples;
	size_t count;

	if (now - vet->read < samples_in(vet, UNREAD_CLIP_S) ||
	    now - vet->asked < samples_in(vet, UNREAD_RETRY_S))
		return;
	vet->asked = now;
	vet->setup.mode->status(vet->modem, &vet->status);
	count = latest(vet, UNREAD_CLIP_S, &samples);
	verdict = ask(vet, samples, count, true);
	/* The modem may yet prove a signal that no other mode claims. */
	if (!is_foreign(vet, &verdict) || (vet->status.signal && verdict.odds < ODDS_SURE))
		return;
	refuse(vet, &verdict);
	vet->suspect = true;
}

void vet_step(struct vet *vet)
{
	uint64_t now = vet->history->now;
	double longest_s = vet->attended ? ATTENDED_HOLD_S : LONGEST_HOLD_S;
	bool again = vet->attended && now - vet->asked >= samples_in(vet, ATTENDED_RETRY_S);

	if (vet->attended && vet->holds && is_wary(vet))
		explain_silence(vet);
	if (vet->held.count && (!vet->judged || again))
		judge(vet, false);
	if (vet->held.count && now - vet->held_since >= samples_in(vet, longest_s))
		judge(vet, true);
	if (vet->held.count || vet->attended || now < vet->hint_due)
		return;
	seek_hint(vet, vet->hint_wait > samples_in(vet, FIRST_HINT_S));
	vet->hint_wait = MIN(2 * vet->hint_wait, samples_in(vet, LONGEST_HINT_WAIT_S));
	vet->hint_due = now + vet->hint_wait;
}

void vet_flush(struct vet *vet, bool ended)
{
	if (vet->held.count)
		judge(vet, true);
	if (ended && !vet->attended && !vet->passed && !vet->hint[0])
		seek_hint(vet, true);
}
