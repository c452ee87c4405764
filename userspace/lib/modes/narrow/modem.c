// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * In a search, while the channel hears nothing, it is tried on each peak of the
 * spectrum in turn, and given the last seconds of audio again. So the reader
 * itself tells a signal from a carrier or another mode, and the time that this
 * takes loses no text. A station that has been read is waited for when it pauses,
 * and meanwhile only a reply close beside it is taken.
 */
#include "modes/narrow/modem.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/narrow/channel.h"
#include "modes/narrow/keyer.h"
#include "modes/narrow/origin.h"
#include "modes/narrow/search.h"
#include "modes/narrow/tuner.h"
#include "modes/steady.h"
#include "scan/scanner.h"

#define TONE_WIDTH_HZ 40
#define TUNING_RANGE_HZ 200
#define SAME_TONE_HZ 1

#define MEMORY_S 2.0 /* of the spectrum */
#define STEP (TEXT_RATE_HZ * 1) /* samples between trials */
#define HISTORY (16 * STEP)
#define HEAD_START (5 * STEP) /* that a new strongest peak has, to be recognised in */
#define SAME_SIGNAL_HZ 15
#define SPLATTER_HZ 300 /* within which a channel may be hearing only the skirt of a signal */
#define REPLY_HZ 300
#define STRAY_HZ 45
#define STRAY_TIME (6 * STEP)
#define PATIENCE (5 * STEP) /* after a reader has given a station up, some 3 s after its end */

struct narrow {
	struct modem modem;
	struct narrow_params params;
	struct sink sink;

	struct channel *channel;
	struct narrow_keyer keyer;
	struct steady steady;

	struct scanner scanner;
	struct spectrum *spectrum;
	uint64_t surveyed; /* the place that the spectrum has reached */
	double peaks_hz[SEARCH_MAX_PEAKS];
	size_t peaks;
	double strongest_hz;
	uint64_t strongest_since;
	size_t turn; /* the rank of the peak to try next */

	/* The station that was last read, until it is no longer waited for. */
	double station_hz;
	uint64_t awaited_until;
	bool away; /* on trial of a reply */

	bool strayed; /* from the stated centre, to a tone that wanders */
};

const struct option_spec narrow_listen_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone, to within 30 Hz", LOWEST_TONE_HZ,
	  NARROW_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

const struct option_spec narrow_tone_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone (default 800; in PSK31, 1000)", LOWEST_TONE_HZ,
	  NARROW_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

const struct knob *const narrow_knobs[] = { &center_knob, &afc_knob, &squelch_knob, &find_knob,
					    NULL };

int narrow_read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct narrow_params *params = own;

	params->wpm = args_number(args, "wpm", params->wpm);
	return text_read_options(own, args, use, err);
}

struct tuning_target narrow_aim(const void *own)
{
	double hz = ((const struct text_tuning *)own)->center_hz;

	return (struct tuning_target){ hz, hz, TONE_WIDTH_HZ, TUNING_RANGE_HZ };
}

static struct narrow *narrow_of(const struct modem *modem)
{
	return container_of(modem, struct narrow, modem);
}

static void replay(struct narrow *narrow, double hz, bool only_reply)
{
	const struct history *history = narrow->scanner.history;
	uint64_t from = history->now - MIN(history->now - history->first, HISTORY);
	struct origin origin = { hz };

	if (narrow->params.tuning.afc &&
	    origin_find(narrow->modem.mode->design, history_at(history, from), history->now - from,
			hz, &origin))
		sink_no_memory(&narrow->sink);
	channel_tune(narrow->channel, origin.hz, from + origin.place);
	if (only_reply)
		channel_want_reply(narrow->channel);
	narrow->away = only_reply;
	scanner_replay(&narrow->scanner, from + origin.place);
}

static bool hearing(const struct narrow *narrow)
{
	return narrow->scanner.listening && channel_reading(narrow->channel).signal;
}

static double distance_hz(const struct narrow *narrow, double hz)
{
	return narrow->scanner.listening ? fabs(hz - channel_hz(narrow->channel)) : INFINITY;
}

/* The peak that the channel is hearing, or else the next in turn. 0 to stay. */
static double choose_hz(struct narrow *narrow)
{
	double nearest_hz = narrow->peaks_hz[0];

	if (fabs(nearest_hz - narrow->strongest_hz) > TUNER_REACH_HZ)
		narrow->strongest_since = narrow->surveyed;
	narrow->strongest_hz = nearest_hz;

	if (!hearing(narrow)) {
		if (narrow->turn >= narrow->peaks ||
		    narrow->surveyed - narrow->strongest_since < HEAD_START)
			narrow->turn = 0;
		return narrow->peaks_hz[narrow->turn++];
	}
	narrow->turn = 0;
	if (channel_has_tone(narrow->channel))
		return 0;
	for (size_t i = 1; i < narrow->peaks; i++)
		if (distance_hz(narrow, narrow->peaks_hz[i]) < distance_hz(narrow, nearest_hz))
			nearest_hz = narrow->peaks_hz[i];
	return distance_hz(narrow, nearest_hz) < SPLATTER_HZ ? nearest_hz : 0;
}

/* Goes by turns to the station, and to each peak that may be a reply to it. */
static void await_station(struct narrow *narrow)
{
	for (size_t i = 0; i < narrow->peaks && !narrow->away; i++) {
		double hz = narrow->peaks_hz[narrow->turn++ % narrow->peaks];
		double apart_hz = fabs(hz - narrow->station_hz);

		if (apart_hz > TUNER_REACH_HZ && apart_hz < REPLY_HZ) {
			replay(narrow, hz, true);
			return;
		}
	}
	if (narrow->away)
		replay(narrow, narrow->station_hz, false);
}

static bool reading_station(const struct narrow *narrow)
{
	return hearing(narrow) && channel_is_proven(narrow->channel);
}

/* PSK31 keeps its carrier on to the end of an over, and has no pauses to wait through. */
static void note_station(struct narrow *narrow)
{
	const struct narrow_design *design = narrow->modem.mode->design;

	if (design->phase_keyed || !reading_station(narrow))
		return;
	narrow->station_hz = channel_hz(narrow->channel);
	narrow->awaited_until = narrow->surveyed + PATIENCE;
	narrow->away = false;
}

static bool is_searching(const struct narrow *narrow)
{
	return narrow->params.tuning.search & SEARCH_CENTER;
}

/* With nobody at the dial, a tone that wanders need not begin where it was said to be. */
static bool may_be_astray(const struct narrow *narrow)
{
	const struct narrow_design *design = narrow->modem.mode->design;
	const struct text_tuning *tuning = &narrow->params.tuning;

	return design->wanders && tuning->afc && tuning->search && !is_searching(narrow) &&
	       !narrow->strayed && !channel_has_printed(narrow->channel);
}

/* A signal near by is taken only once it has moved, for a steady one is a neighbour. */
static void seek_stray(struct narrow *narrow)
{
	const struct history *history = narrow->scanner.history;
	size_t count = MIN(history->now - history->first, STRAY_TIME);
	double hz = channel_has_tone(narrow->channel) ? channel_hz(narrow->channel) : 0;
	struct origin origin;

	for (size_t i = 0; i < narrow->peaks && !hz; i++)
		if (fabs(narrow->peaks_hz[i] - narrow->params.tuning.center_hz) < REPLY_HZ)
			hz = narrow->peaks_hz[i];
	if (!hz)
		return;
	if (origin_find(narrow->modem.mode->design, history_at(history, history->now - count),
			count, hz, &origin))
		sink_no_memory(&narrow->sink);
	narrow->strayed = fabs(origin.hz - hz) > STRAY_HZ;
	if (narrow->strayed)
		replay(narrow, hz, false);
}

static void survey(struct narrow *narrow)
{
	const struct narrow_design *design = narrow->modem.mode->design;
	const struct history *history = narrow->scanner.history;
	uint64_t from = narrow->surveyed;

	narrow->surveyed = history->now;
	narrow->peaks = 0;
	if (!is_searching(narrow) && !may_be_astray(narrow))
		return;

	spectrum_feed(narrow->spectrum, history_at(history, from), history->now - from);
	narrow->peaks = narrow_search(narrow->spectrum, design->phase_keyed, narrow->peaks_hz);
	if (is_searching(narrow)) {
		note_station(narrow);
	} else {
		seek_stray(narrow);
		narrow->peaks = 0;
	}
}

static void choose(struct narrow *narrow)
{
	double hz = narrow->peaks ? choose_hz(narrow) : 0;
	double reach_hz = hearing(narrow) ? TUNER_REACH_HZ : SAME_SIGNAL_HZ;

	if (hz && (narrow->away || distance_hz(narrow, hz) > reach_hz))
		replay(narrow, hz, false);
}

static bool is_waiting(const struct narrow *narrow)
{
	return narrow->peaks && !reading_station(narrow) &&
	       (narrow->away || narrow->surveyed < narrow->awaited_until);
}

/* A reader holds its first letters back for a while. */
static bool may_yet_print(const struct narrow *narrow)
{
	return hearing(narrow) && channel_has_tone(narrow->channel) &&
	       narrow->surveyed < narrow->awaited_until;
}

static void look_around(void *context)
{
	struct narrow *narrow = context;

	survey(narrow);
	if (!is_waiting(narrow))
		choose(narrow);
	else if (!may_yet_print(narrow))
		await_station(narrow);
}

static void hear(void *context, const float *samples, size_t count)
{
	channel_receive(((struct narrow *)context)->channel, samples, count);
}

struct modem *narrow_create(const struct mode *mode, const void *own, const struct sink *sink)
{
	const struct narrow_params *params = own;
	struct narrow *narrow = calloc(1, sizeof(*narrow));

	if (!narrow)
		return NULL;
	narrow->modem.mode = mode;
	narrow->params = *params;
	narrow->sink = *sink;
	narrow->channel = channel_create(mode->design, &narrow->params, &narrow->sink);
	narrow->scanner = (struct scanner){ history_create(params->tuning.search ? HISTORY : STEP),
					    STEP, look_around, hear, narrow };
	narrow->scanner.listening = !(params->tuning.search & SEARCH_CENTER);
	narrow->spectrum = spectrum_create(SEARCH_SPECTRUM_SIZE, TEXT_RATE_HZ, MEMORY_S);
	if (narrow->channel && narrow->scanner.history && narrow->spectrum)
		return &narrow->modem;
	narrow_destroy(&narrow->modem);
	return NULL;
}

void narrow_destroy(struct modem *modem)
{
	struct narrow *narrow = narrow_of(modem);

	spectrum_destroy(narrow->spectrum);
	free(narrow->scanner.history);
	channel_destroy(narrow->channel);
	free(narrow);
}

/* An operator who tunes to the signal that is being read loses no text to a fresh start. */
static bool needs_fresh_start(const struct narrow *narrow, const struct text_tuning *wanted)
{
	const struct text_tuning *old = &narrow->params.tuning;

	if (wanted->afc != old->afc || wanted->squelch != old->squelch)
		return true;
	if (wanted->search || (!old->search && wanted->center_hz == old->center_hz))
		return false;
	return !channel_reading(narrow->channel).signal ||
	       fabs(wanted->center_hz - channel_hz(narrow->channel)) > SAME_TONE_HZ;
}

/* Only a search needs the past, and "auto" keeps many receivers that have none. */
static void lengthen_history(struct narrow *narrow)
{
	struct history *old = narrow->scanner.history, *history = history_create(HISTORY);

	if (!history) {
		sink_no_memory(&narrow->sink);
		return;
	}
	history->first = history->now = old->first;
	history_add(history, old->samples, old->now - old->first);
	narrow->scanner.history = history;
	free(old);
}

void narrow_configure(struct modem *modem, const void *own)
{
	const struct narrow_params *params = own;
	struct narrow *narrow = narrow_of(modem);
	bool afresh = needs_fresh_start(narrow, &params->tuning);

	if (afresh)
		narrow_flush(modem);
	if (params->tuning.search && narrow->scanner.history->kept < HISTORY)
		lengthen_history(narrow);
	narrow->params = *params;
	if (!afresh)
		return;
	channel_tune(narrow->channel, params->tuning.center_hz, narrow->scanner.history->now);
	narrow->scanner.listening = true;
}

void narrow_receive(struct modem *modem, const float *samples, size_t count)
{
	scanner_receive(&narrow_of(modem)->scanner, samples, count);
}

/* No time is left to wait for a station, or for the other peaks to have their turn. */
static void try_the_rest(struct narrow *narrow)
{
	bool waiting = is_waiting(narrow);

	for (size_t i = 0; i < narrow->peaks && (waiting || !channel_has_printed(narrow->channel));
	     i++) {
		if (distance_hz(narrow, narrow->peaks_hz[i]) <= SAME_SIGNAL_HZ)
			continue;
		replay(narrow, narrow->peaks_hz[i], waiting);
		channel_flush(narrow->channel, true);
	}
}

static void decide(struct narrow *narrow, bool ended)
{
	survey(narrow);
	if (!is_waiting(narrow)) {
		narrow->turn = 0;
		choose(narrow);
	} else if (narrow->away) {
		replay(narrow, narrow->station_hz, false);
	}
	if (narrow->scanner.listening)
		channel_flush(narrow->channel, ended);
	if (ended)
		try_the_rest(narrow);
}

void narrow_flush(struct modem *modem)
{
	decide(narrow_of(modem), false);
}

void narrow_finish(struct modem *modem)
{
	decide(narrow_of(modem), true);
}

void narrow_command(struct modem *modem, enum modem_command command)
{
	struct narrow *narrow = narrow_of(modem);

	if (command == MODEM_ABORT) {
		narrow->steady.sending = false;
	} else if (command != MODEM_START) {
		narrow->keyer.finishing = true;
	} else if (narrow->steady.sending) {
		narrow_keyer_resume(&narrow->keyer);
	} else {
		narrow->keyer = (struct narrow_keyer){ modem->mode->design, &narrow->params,
						       &narrow->sink };
		narrow->steady.sending = true;
	}
}

bool narrow_transmit(struct modem *modem, struct burst *burst)
{
	struct narrow *narrow = narrow_of(modem);

	return steady_transmit(&narrow->steady, burst, narrow_keyer_render, &narrow->keyer);
}

void narrow_status(const struct modem *modem, struct modem_status *status)
{
	const struct narrow *narrow = narrow_of(modem);
	struct narrow_reading reading = channel_reading(narrow->channel);
	const char *state = reading.signal ? "receiving" : "idle";

	*status = (struct modem_status){
		.state = narrow->steady.sending ? "sending" : state,
		.sending = narrow->steady.sending || narrow->steady.keyed,
		.signal = reading.signal,
		.snr_db = narrow_snr_db(reading.snr),
		.center_hz = channel_hz(narrow->channel),
		.speed = reading.speed,
	};
}
