// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/reader.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/auto/likeness.h"
#include "modes/table.h"
#include "scan/images.h"

#define SAME_TUNING 0.15 /* of the width that a signal fills */
#define OVERBEARING 10 /* times its power: a stranger that it is not to hear */
#define TRAIL_STEP (BAND_TICK_HZ / 5)
#define OUTER_SKIRT 0.55 /* of the way from a tone to the edge of its span, where... */
#define SKIRT_DEPTH 0.3 /* ...it has less than this of the tone's power */
#define LONGEST_LETTER_WAIT BAND_TICKS(5) /* within an over of slow Morse */
#define MAIN_LOBE 0.6 /* bauds beside a tone, that FSK cannot do without */
#define FRAME_TAIL BAND_TICKS(0.02) /* before its end, even the shortest is on the air */
#define LINE_HZ 12
#define OTHER_SPEED 0.2
#define SAME_NUMBER 0.06
#define STRONGEST_HARMONIC 0.25 /* in power; the third of a square wave is 0.11 */
#define STRONGEST_MIRROR 0.01
#define COMPARED BAND_TICKS(8)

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

static double tuning_slack_hz(const struct verdict *verdict)
{
	return MAX(SAME_TUNING * (verdict->high_hz - verdict->low_hz), SAME_TONE_HZ);
}

/* To another station. Morse may also wander, but then keeps its speed and does not pause. */
static bool has_jumped(const struct reader *reader)
{
	const struct modem_status *status = &reader->track.status;

	if (!reader_prints_freely(reader) ||
	    fabs(status->center_hz - reader->home_hz) <= tuning_slack_hz(&reader->finding.verdict))
		return false;
	if (!reader->mid_over)
		return !span_holds(reader_span(reader), status->center_hz);
	return reader_mode(reader) != &cw_mode ||
	       fabs(status->speed - reader->speed) > OTHER_SPEED * reader->speed ||
	       tap_place(reader->tap) - reader->printed > LONGEST_LETTER_WAIT;
}

/* The pause before an over has parted it from the last one already. */
static bool is_leading_blank(const struct reader *reader, char c)
{
	return reader_prints_freely(reader) && !reader->mid_over && !reader->held.count &&
	       (c == ' ' || c == '\n');
}

static void note_reading(struct reader *reader, int64_t at, const struct modem_status *status)
{
	if (reader->astray)
		return;
	reader->home_hz = status->center_hz;
	reader->speed = status->speed;
	reader->printed = at;
	reader->heard = MAX(reader->heard, at);
	reader->trusted = reader->mid_over = true;
}

/* A sentry also hears a strong station from well off its channel. The frame ended @at that tick. */
static void locate(struct reader *reader, int64_t at)
{
	double hz = humps_fm_centre(reader->band, at - FRAME_TAIL, reader->finding.dial_hz,
				    reader_mode(reader)->fm_width_hz);
	struct verdict *verdict = &reader->finding.verdict;

	if (fabs(hz - reader->finding.dial_hz) < SAME_CHANNEL_HZ / 2.0)
		hz = reader->finding.dial_hz;
	verdict->low_hz += hz - verdict->center_hz;
	verdict->high_hz += hz - verdict->center_hz;
	verdict->center_hz = reader->track.status.center_hz = hz;
	reader->track.verdict = *verdict;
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
	if (event.kind == EVENT_FRAME && reader->band->iq && reader_is_sentry(reader))
		locate(reader, (int64_t)event.at);
	if (event.kind == EVENT_TEXT &&
	    (now <= reader->mute_until || is_leading_blank(reader, event.c)))
		return;
	if (event.kind == EVENT_TEXT && reader->trusted && has_jumped(reader)) {
		reader->trusted = false;
		reader->heard = MAX(reader->printed, reader->start);
	}
	if (event.kind == EVENT_TEXT && reader_prints_freely(reader) && !reader->trusted) {
		held_add(&reader->held, event.c, event.at, &reader->track.status);
		return;
	}
	tell(reader, event);
	if (event.kind != EVENT_NEWS && event.kind != EVENT_FAILURE)
		note_reading(reader, now, &reader->track.status);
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
	reader->home_hz = finding_first_hz(finding);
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
	reader->speed = setup_number(setup, "wpm");
	return reader;
}

static void release_receiver(struct reader *reader)
{
	front_destroy(reader->front);
	if (reader->modem)
		reader_mode(reader)->destroy(reader->modem);
	tap_destroy(reader->tap);
	reader->front = NULL;
	reader->modem = NULL;
	reader->tap = NULL;
}

void reader_destroy(struct reader *reader)
{
	release_receiver(reader);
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
	if (status->occupied)
		reader->posted = MAX(reader->posted, tap_place(reader->tap));
	/* Any clean signal may pass for a carrier, so a sentry waits for a frame. */
	if (status->signal &&
	    (reader->trusted || !(reader_prints_freely(reader) || reader_is_sentry(reader)))) {
		reader->heard = MAX(reader->heard, tap_place(reader->tap));
		reader->trusted = true;
		if (reader_mode(reader)->content == MODE_TEXT)
			reader_announce(reader);
	}
}

void reader_end_over(struct reader *reader)
{
	if (reader->mid_over)
		tell(reader, (struct event){ EVENT_PAUSE, (uint64_t)reader->printed });
	reader->mid_over = false;
}

/* The one that lies nearer to @hz, if it has two. */
static double tone_near(const struct reader *reader, double hz)
{
	return reader->home_hz + copysign(reader->track.status.to_mark_hz, hz - reader->home_hz);
}

/* The part of the band that it hears as it is, and how strong a stranger must be to be hidden. */
static struct span own_ground(const struct reader *reader, struct spans others)
{
	const struct modem_status *status = &reader->track.status;
	struct span own = reader_span(reader);
	struct span tones = { tone_near(reader, own.low_hz), tone_near(reader, own.high_hz) };
	bool fsk = status->to_mark_hz != 0;

	/* A tone that wanders may come back to wherever it has been. */
	own.low_hz = MIN(own.low_hz, reader->finding.verdict.low_hz);
	own.high_hz = MAX(own.high_hz, reader->finding.verdict.high_hz);
	/* Until its signal begins, a teleprinter would take any neighbour for a caller. */
	if (fsk && !reader->printed)
		own.power = reader->finding.power / OVERBEARING;
	return span_shared(own, tones, fsk ? MAIN_LOBE * status->speed : INFINITY, others);
}

void reader_run(struct reader *reader, int64_t until, struct spans others)
{
	tap_run(reader->tap, until, others, own_ground(reader, others), hear, reader);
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

void reader_cut_short(struct reader *reader)
{
	if (!reader_is_reading(reader) || !reader_prints_freely(reader))
		return;
	reader_flush(reader, true);
	from_modem(reader, &(struct event){ EVENT_TEXT, .c = LOST_CHARACTER });
}

void reader_doubt(struct reader *reader, int64_t heard)
{
	reader->trusted = false;
	reader->heard = heard;
	reader->posted = reader->band->end;
}

void reader_sleep(struct reader *reader)
{
	if (reader_sleeps(reader))
		return;
	reader_flush(reader, true);
	reader_end_over(reader);
	release_receiver(reader);
	reader->held.count = 0;
	reader->trusted = reader->track.status.signal = false;
	reader->track.status.center_hz = reader->home_hz;
}

bool reader_explains(const struct reader *reader, double hz, int64_t from)
{
	struct span spans[READER_SPANS], all = reader_span(reader);
	double tone_hz = tone_near(reader, hz), there = 0, at_tone = 0;
	double edge_hz = hz < tone_hz ? all.low_hz : all.high_hz;

	if (!spans_hold((struct spans){ spans, reader_spans(reader, spans) }, hz))
		return false;
	if (reader_mode(reader)->content != MODE_TEXT ||
	    fabs(hz - tone_hz) < MAX(OUTER_SKIRT * fabs(edge_hz - tone_hz), SAME_TONE_HZ))
		return true;
	for (int64_t number = MAX(from, band_start(reader->band)) / BAND_HOP;
	     number <= reader->band->end / BAND_HOP; number++) {
		there += band_frame_power(reader->band, number, hz - LINE_HZ, hz + LINE_HZ);
		at_tone += band_frame_power(reader->band, number, tone_hz - LINE_HZ,
					    tone_hz + LINE_HZ);
	}
	return there < SKIRT_DEPTH * at_tone;
}

struct finding reader_last_finding(const struct reader *reader)
{
	struct finding finding = reader->finding;
	double moved_hz = reader->home_hz - finding.verdict.center_hz;
	struct error ignored; /* at the edge of the band, the old centre has to do */

	finding.peak_hz += moved_hz;
	finding.verdict.center_hz += moved_hz;
	finding.verdict.low_hz += moved_hz;
	finding.verdict.high_hz += moved_hz;
	setup_centre(&finding.verdict.setup, reader->home_hz - finding.dial_hz, &ignored);
	return finding;
}

bool reader_has_tone_at(const struct reader *reader, double hz)
{
	return reader_prints_freely(reader) &&
	       fabs(hz - tone_near(reader, hz)) < 2 * tuning_slack_hz(&reader->finding.verdict);
}

void reader_trust(struct reader *reader)
{
	size_t count = reader->held.count;

	reader->trusted = true;
	reader->heard = reader->vouched = reader->band->end;
	reader->has_read = reader->track.status.signal;
	held_release(&reader->held, &reader->sink, &reader->track);
	if (count)
		note_reading(reader, (int64_t)reader->held.each[count - 1].at,
			     &reader->held.each[count - 1].status);
}

bool reader_has_image(const struct reader *reader, const struct contest *contest)
{
	double strongest = reader->band->iq ? STRONGEST_MIRROR : STRONGEST_HARMONIC;
	double to_mark_hz = reader->track.status.to_mark_hz;
	struct original tone = { reader->band, MAX(contest->from, contest->to - COMPARED),
				 contest->to };

	if (reader->heard < tone.from || contest->hump.power > strongest * reader->finding.power)
		return false;
	for (int side = to_mark_hz != 0 ? -1 : 1; side <= 1; side += 2) {
		tone.hz = reader->home_hz + side * to_mark_hz;
		if (is_image(&tone, contest->hump.peak_hz))
			return true;
	}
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

bool reader_matches(const struct reader *reader, const struct setup *setup)
{
	return reader_mode(reader) == setup->mode && reader_is_set_for(reader, setup) &&
	       setups_share_format(&reader->finding.verdict.setup, setup);
}

bool reader_suits(const struct reader *reader, const struct verdict *verdict)
{
	const struct modem_status *status = &reader->track.status;
	/* Only FSK goes back for the first characters of a caller who is off tune. */
	double hz = status->to_mark_hz != 0 && status->signal ? status->center_hz : reader->home_hz;

	return reader_is_set_for(reader, &verdict->setup) &&
	       fabs(verdict->center_hz - hz) <= tuning_slack_hz(verdict);
}
