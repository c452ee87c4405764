// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/reader.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/auto/likeness.h"

#define SAME_TUNING 0.15 /* of the width that a signal fills */
#define OVERBEARING 10 /* times its power: a stranger that it is not to hear */
#define TRAIL_STEP (BAND_TICK_HZ / 5)
#define TRAIL_HZ 15
#define SAME_NUMBER 0.06

static bool is_fm(const struct reader *reader)
{
	return reader_mode(reader)->fm_width_hz;
}

bool reader_prints_freely(const struct reader *reader)
{
	return reader_mode(reader)->content == MODE_TEXT &&
	       !(reader_mode(reader)->abilities & MODE_MESSAGES);
}

static void read_status(struct reader *reader)
{
	const struct verdict *verdict = &reader->finding.verdict;
	struct modem_status status = { .state = "" };

	if (reader_mode(reader)->status)
		reader_mode(reader)->status(reader->modem, &status);
	if (status.center_hz > 0 && !is_fm(reader)) {
		status.center_hz += reader->finding.dial_hz;
	} else {
		status.center_hz = verdict->center_hz;
		status.snr_db = verdict->snr_db;
	}
	/* A squelch that opens again may have opened for something else. */
	if (status.signal && !reader->track.status.signal && reader_prints_freely(reader))
		reader->trusted &= !reader->has_read;
	reader->has_read |= status.signal;
	reader->track.status = status;
}

static void tell(struct reader *reader, struct event event)
{
	event.track = &reader->track;
	event.status = &reader->track.status;
	sink_put(&reader->sink, event);
}

void reader_announce(struct reader *reader)
{
	if (!reader->announced)
		tell(reader, (struct event){ EVENT_FOUND, (uint64_t)tap_place(reader->tap) });
	reader->announced = true;
}

static void from_modem(void *context, const struct event *heard)
{
	struct reader *reader = context;
	int64_t now = tap_place(reader->tap);
	struct event event = *heard;

	read_status(reader);
	event.at = (uint64_t)now;
	if (event.kind == EVENT_FRAME)
		event.at = (uint64_t)reader->start +
			   heard->at * BAND_TICK_HZ / reader_mode(reader)->rate_hz;
	if (event.kind == EVENT_TEXT && now <= reader->mute_until)
		return;
	if (event.kind == EVENT_TEXT && reader_prints_freely(reader) && !reader->trusted) {
		reader->held_since = reader->held.count ? reader->held_since : now;
		held_add(&reader->held, event.c, event.at, &reader->track.status);
		return;
	}
	if (event.kind != EVENT_NEWS && event.kind != EVENT_FAILURE) {
		reader->home_hz = reader->track.status.center_hz;
		reader->printed = now;
		reader->heard = MAX(reader->heard, now);
		reader->trusted = reader->mid_over = true;
	}
	tell(reader, event);
}

struct reader *reader_create(const struct band *band, const struct finding *finding, int64_t from,
			     const struct sink *sink)
{
	const struct setup *setup = &finding->verdict.setup;
	const struct mode *mode = setup->mode;
	struct tap_params params = { mode->rate_hz, finding->dial_hz, mode->fm_width_hz };
	struct reader *reader = calloc(1, sizeof(*reader));

	if (!reader)
		return NULL;
	reader->track = (struct track){ 0, finding->verdict, finding->dial_hz };
	reader->finding = *finding;
	reader->home_hz = finding->verdict.center_hz;
	reader->band = band;
	reader->sink = *sink;
	reader->heard = reader->vouched = band->end;
	reader->trusted = finding->verdict.odds > 0;
	reader->tap = tap_create(band, &params, from);
	reader->modem = mode->create(mode, &setup->params, &(struct sink){ reader, from_modem });
	reader->front = reader->modem ? front_create(setup, reader->modem) : NULL;
	if (!reader->tap || !reader->front) {
		reader_destroy(reader);
		return NULL;
	}
	reader->start = tap_place(reader->tap);
	read_status(reader);
	return reader;
}

void reader_destroy(struct reader *reader)
{
	front_destroy(reader->front);
	if (reader->modem)
		reader_mode(reader)->destroy(reader->modem);
	tap_destroy(reader->tap);
	free(reader);
}

static void hear(void *context, const float *samples, size_t count)
{
	struct reader *reader = context;
	const struct modem_status *status = &reader->track.status;

	front_receive(reader->front, samples, count);
	read_status(reader);
	reader->trail_hz[(uint64_t)tap_place(reader->tap) / TRAIL_STEP % READER_TRAIL] =
		reader->trusted ? (float)status->center_hz : 0;
	if (status->signal && (reader->trusted || !reader_prints_freely(reader))) {
		reader->heard = MAX(reader->heard, tap_place(reader->tap));
		reader->trusted = true;
	}
}

void reader_end_over(struct reader *reader)
{
	if (reader->mid_over)
		tell(reader, (struct event){ EVENT_PAUSE, (uint64_t)reader->printed });
	reader->mid_over = false;
}

void reader_run(struct reader *reader, int64_t until, struct spans others)
{
	tap_run(reader->tap, until, others, reader_span(reader), hear, reader);
	if (until - reader->heard > READER_QUIET) {
		reader->trusted = false;
		if (!reader->held.count)
			reader_end_over(reader);
	}
}

void reader_mark_gap(struct reader *reader)
{
	const struct mode *mode = reader_mode(reader);

	front_break(reader->front, true);
	if (!mode->gap && mode->content == MODE_TEXT && reader->track.status.signal) {
		front_flush(reader->front);
		from_modem(reader, &(struct event){ EVENT_TEXT, .c = LOST_CHARACTER });
	}
}

void reader_flush(struct reader *reader, bool ended)
{
	(ended ? front_finish : front_flush)(reader->front);
}

void reader_trust(struct reader *reader)
{
	reader->trusted = true;
	reader->heard = reader->vouched = reader->band->end;
	reader->has_read = reader->track.status.signal;
	if (reader->held.count) {
		reader->printed = (int64_t)reader->held.each[reader->held.count - 1].at;
		reader->mid_over = true;
	}
	held_release(&reader->held, &reader->sink, &reader->track);
}

bool reader_has_left(const struct reader *reader, double hz)
{
	if (!reader->trusted || fabs(reader->track.status.center_hz - hz) < TRAIL_HZ)
		return false;
	for (size_t i = 0; i < READER_TRAIL; i++)
		if (reader->trail_hz[i] && fabs(reader->trail_hz[i] - hz) < TRAIL_HZ)
			return true;
	return false;
}

struct span reader_span(const struct reader *reader)
{
	const struct verdict *verdict = &reader->finding.verdict;
	double moved_hz = reader->home_hz - verdict->center_hz;

	return (struct span){ verdict->low_hz + moved_hz, verdict->high_hz + moved_hz,
			      reader->finding.noise, OVERBEARING * reader->finding.power };
}

size_t reader_spans(const struct reader *reader, struct span spans[READER_SPANS])
{
	const struct modem_status *status = &reader->track.status;
	double inner_hz;

	spans[0] = reader_span(reader);
	spans[0].power = 0;
	spans[1] = spans[0];
	if (!reader->trusted || spans[0].high_hz <= spans[0].low_hz)
		return 0;
	/* Another signal may lie between the tones of a wide shift. */
	inner_hz = 2 * fabs(status->to_mark_hz) - (spans[0].high_hz - spans[0].low_hz) / 2;
	if (inner_hz <= 0)
		return 1;
	spans[0].high_hz = reader->home_hz - inner_hz;
	spans[1].low_hz = reader->home_hz + inner_hz;
	return 2;
}

bool reader_is_set_for(const struct reader *reader, const struct setup *setup)
{
	const struct setup *own = &reader->finding.verdict.setup;

	/* A receiver follows the rest by itself, or that does not matter to it. */
	return own->mode == setup->mode ? setups_are_alike(own, setup, SAME_NUMBER) :
					  modes_are_kin(own->mode, setup->mode);
}

bool reader_suits(const struct reader *reader, const struct verdict *verdict)
{
	return reader_is_set_for(reader, &verdict->setup) &&
	       fabs(verdict->center_hz - reader->track.status.center_hz) <=
		       SAME_TUNING * (verdict->high_hz - verdict->low_hz);
}
