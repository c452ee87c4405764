// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/crew.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/math/hash.h"
#include "modes/table.h"

#define LONGEST_HOLD BAND_TICKS(8)
#define RECEIVER_LAG BAND_TICKS(4) /* of text behind its signal, at the most */
#define AUDIT_EVERY BAND_TICKS(5)
#define AUDITED BAND_TICKS(3)
#define LONGEST_IDLE BAND_TICKS(60)
#define SAME_FRAME (BAND_TICK_HZ / 50)
#define SIDEBAND 1e-4 /* of the power of a signal that it reaches into */
#define SAME_SIGNAL_HZ 8

static bool is_repeat(struct crew *crew, const struct event *event)
{
	uint32_t hash = fxb_hash(event->frame->data, event->frame->size);

	for (size_t i = 0; i < CREW_FRAMES; i++)
		if (crew->frames[i].hash == hash &&
		    llabs((int64_t)(crew->frames[i].at - event->at)) < SAME_FRAME)
			return true;
	crew->frames[crew->next_frame].hash = hash;
	crew->frames[crew->next_frame].at = event->at;
	crew->next_frame = (crew->next_frame + 1) % CREW_FRAMES;
	return false;
}

static void from_reader(void *context, const struct event *heard)
{
	struct reader *reader = container_of(heard->track, struct reader, track);
	struct crew *crew = context;
	struct event event = *heard;
	struct drawing drawing;

	if (event.kind == EVENT_FRAME && is_repeat(crew, &event))
		return;
	if (event.kind == EVENT_FRAME)
		reader_announce(reader);
	if (event.kind == EVENT_PICTURE) {
		drawing = *event.drawing;
		drawing.begin_s += (double)reader->start / BAND_TICK_HZ;
		event.drawing = &drawing;
	}
	event.at *= crew->per_tick;
	if (reader->announced || event.kind == EVENT_FOUND || event.kind == EVENT_FAILURE)
		sink_put(&crew->sink, event);
}

struct spans crew_spans(struct crew *crew)
{
	size_t count = 0;

	for (size_t i = 0; i < crew->count; i++)
		count += reader_spans(crew->readers[i], crew->spans + count);
	return (struct spans){ crew->spans, count };
}

struct spans crew_neighbours(struct crew *crew)
{
	struct spans spans = crew_spans(crew);

	memcpy(crew->spans + spans.count, crew->strangers,
	       crew->stranger_count * sizeof(struct span));
	spans.count += crew->stranger_count;
	return spans;
}

static bool span_holds(struct span span, double hz)
{
	return hz > span.low_hz && hz < span.high_hz;
}

int64_t crew_heard_at(const struct crew *crew, double hz)
{
	int64_t heard = -1;

	for (size_t i = 0; i < crew->count; i++)
		if (span_holds(reader_span(crew->readers[i]), hz))
			heard = MAX(heard, crew->readers[i]->heard);
	return heard;
}

static void advance(struct crew *crew, struct reader *reader, struct spans others)
{
	for (size_t i = 0; i < CREW_GAPS; i++) {
		if (crew->gaps[i] <= tap_place(reader->tap) || crew->gaps[i] > crew->band->end)
			continue;
		reader_run(reader, crew->gaps[i], others);
		reader_mark_gap(reader);
	}
	reader_run(reader, crew->band->end, others);
}

void crew_run(struct crew *crew)
{
	struct spans others = crew_neighbours(crew);

	for (size_t i = 0; i < crew->count; i++)
		advance(crew, crew->readers[i], others);
}

void crew_note_gap(struct crew *crew, int64_t at)
{
	memmove(crew->gaps, crew->gaps + 1, sizeof(crew->gaps) - sizeof(*crew->gaps));
	crew->gaps[CREW_GAPS - 1] = at;
}

/* Unless it has an heir, its track ends too. What it was holding back is dropped. */
static void dismiss(struct crew *crew, size_t index, bool has_heir)
{
	struct reader *reader = crew->readers[index];

	reader_flush(reader, true);
	reader_end_over(reader);
	if (!has_heir)
		from_reader(crew, &(struct event){ EVENT_LOST, (uint64_t)crew->band->end,
						   .track = &reader->track });
	reader_destroy(reader);
	memmove(crew->readers + index, crew->readers + index + 1,
		(--crew->count - index) * sizeof(struct reader *));
}

/* It stands by on an FM channel, with no verdict. */
static bool is_sentry(const struct reader *reader)
{
	return reader->finding.verdict.odds == 0;
}

/* One that is idle counts for less than any that reads, and the longer idle the less. */
static double worth(const struct crew *crew, const struct reader *reader)
{
	if (reader->trusted)
		return reader->finding.power;
	return (double)(reader->heard - crew->band->end);
}

static bool make_room(struct crew *crew, double power)
{
	size_t count = 0, least = 0;

	for (size_t i = 0; i < crew->count; i++) {
		if (is_sentry(crew->readers[i]))
			continue;
		if (!count++ || worth(crew, crew->readers[i]) < worth(crew, crew->readers[least]))
			least = i;
	}
	if (count < crew->most)
		return crew->count < CREW_READERS;
	if (crew->readers[least]->trusted &&
	    (!crew->crowded_at || crew->band->end - crew->crowded_at > LONGEST_IDLE)) {
		sink_news(&crew->sink,
			  "there are more than %zu signals, so the weakest are not being read",
			  crew->most);
		crew->crowded_at = crew->band->end;
	}
	if (worth(crew, crew->readers[least]) >= power)
		return false;
	dismiss(crew, least, false);
	return true;
}

static struct reader *enlist(struct crew *crew, const struct finding *finding, int64_t from,
			     unsigned int id)
{
	struct reader *reader =
		reader_create(crew->band, finding, from, &(struct sink){ crew, from_reader });

	if (!reader) {
		sink_no_memory(&crew->sink);
		return NULL;
	}
	reader->track.id = id ? id : ++crew->last_id;
	crew->readers[crew->count++] = reader;
	return reader;
}

static bool overlaps(const struct reader *reader, const struct verdict *verdict)
{
	struct span found = { verdict->low_hz, verdict->high_hz };

	return !is_sentry(reader) && (span_holds(found, reader->home_hz) ||
				      span_holds(reader_span(reader), verdict->center_hz));
}

static bool is_sideband(const struct reader *reader, const struct finding *finding)
{
	struct span span = reader_span(reader);

	return reader->trusted && finding->power < SIDEBAND * reader->finding.power &&
	       finding->verdict.low_hz < span.high_hz && finding->verdict.high_hz > span.low_hz;
}

/* Morse that wanders leaves a hump on each tone, and its reader is a second or two behind. */
static bool is_same_wanderer(const struct reader *reader, const struct finding *finding)
{
	const struct verdict *verdict = &finding->verdict;
	struct span found = { verdict->low_hz, verdict->high_hz };

	if (reader_mode(reader) != &cw_mode || verdict->setup.mode != &cw_mode || !reader->trusted)
		return false;
	if (reader_has_left(reader, finding->peak_hz) ||
	    reader_has_left(reader, verdict->center_hz))
		return true;
	return span_holds(found, reader->track.status.center_hz) && !reader_suits(reader, verdict);
}

static bool is_read_already(struct crew *crew, const struct finding *finding)
{
	const struct verdict *verdict = &finding->verdict;

	for (size_t i = 0; i < crew->count; i++) {
		struct reader *reader = crew->readers[i];

		if (is_sideband(reader, finding))
			return true;
		if (is_same_wanderer(reader, finding))
			return true;
		if (!overlaps(reader, verdict))
			continue;
		if (reader_suits(reader, verdict)) {
			reader_trust(reader);
			return true;
		}
		if (reader->trusted && reader_mode(reader) == verdict->setup.mode &&
		    reader_mode(reader)->content != MODE_FRAMES &&
		    span_holds(reader_span(reader), verdict->center_hz))
			return true;
	}
	return false;
}

void crew_adopt(struct crew *crew, const struct finding *finding, int64_t from)
{
	const struct mode *mode = finding->verdict.setup.mode;
	struct reader *reader;
	int64_t mute_until = 0;
	unsigned int id = 0;

	if (is_read_already(crew, finding))
		return;
	for (size_t i = crew->count; i--;) {
		bool same = modes_are_kin(reader_mode(crew->readers[i]), mode);

		reader = crew->readers[i];
		/* Packet and pictures pause for long, and a receiver of theirs does no harm. */
		if (!overlaps(reader, &finding->verdict) || reader->trusted ||
		    reader_mode(reader)->content != MODE_TEXT)
			continue;
		if (same)
			mute_until = MAX(mute_until, reader->printed);
		same = same && !id;
		id = same ? reader->track.id : id;
		dismiss(crew, i, same);
	}
	reader = make_room(crew, finding->power) ? enlist(crew, finding, from, id) : NULL;
	if (!reader)
		return;
	reader->mute_until = mute_until;
	if (mode->content != MODE_FRAMES)
		reader_announce(reader);
	advance(crew, reader, crew_neighbours(crew));
}

static struct reader *sentry_at(const struct crew *crew, const struct mode *mode, double hz)
{
	for (size_t i = 0; i < crew->count; i++)
		if (reader_mode(crew->readers[i]) == mode &&
		    fabs(crew->readers[i]->finding.dial_hz - hz) < SAME_CHANNEL_HZ)
			return crew->readers[i];
	return NULL;
}

bool crew_draws_fm(const struct crew *crew, double hz)
{
	for (size_t i = 0; i < crew->count; i++) {
		const struct reader *reader = crew->readers[i];

		if (reader->trusted && !is_sentry(reader) &&
		    fabs(reader->finding.dial_hz - hz) < reader_mode(reader)->fm_width_hz / 2.0)
			return true;
	}
	return false;
}

void crew_post_fm(struct crew *crew, double hz, int64_t from)
{
	static const struct args none;

	for (const struct mode *const *mode = all_modes; *mode; mode++) {
		struct finding finding = { .dial_hz = hz };
		struct reader *reader = sentry_at(crew, *mode, hz);
		struct error ignored;

		if (reader)
			reader->posted = crew->band->end;
		if (reader || !(*mode)->fm_width_hz || (*mode)->content != MODE_FRAMES ||
		    crew->count == CREW_READERS ||
		    setup_from_args(&finding.verdict.setup, *mode, MODE_DECODE, &none, &ignored))
			continue;
		finding.verdict.center_hz = hz;
		if (crew->band->iq) {
			finding.verdict.low_hz = hz - (*mode)->fm_width_hz / 2.0;
			finding.verdict.high_hz = hz + (*mode)->fm_width_hz / 2.0;
		} else if ((*mode)->aim) {
			struct tuning_target tones = setup_aim(&finding.verdict.setup);

			finding.verdict.center_hz = (tones.mark_hz + tones.space_hz) / 2;
		}
		reader = enlist(crew, &finding, from, 0);
		if (reader)
			advance(crew, reader, (struct spans){ 0 });
	}
}

/* The odds of its own mode, on what it has heard since @from. */
static struct finding ask_again(struct crew *crew, const struct reader *reader, int64_t from)
{
	struct span span = reader_span(reader);
	double moved_hz = reader->home_hz - reader->finding.verdict.center_hz;
	struct contest contest = {
		.band = crew->band,
		.hump = { span.low_hz, span.high_hz, reader->finding.peak_hz + moved_hz },
		.from = from,
		.to = crew->band->end,
		.others = crew_neighbours(crew),
		.only = reader_mode(reader),
		.own = span,
	};
	struct finding finding;

	if (contest_hold(&contest, &finding))
		sink_no_memory(&crew->sink);
	finding.power = reader->finding.power;
	return finding;
}

/* No spot has been recognised there, but an over may be too short or weak for that. */
static void decide_held(struct crew *crew, struct reader *reader)
{
	struct verdict verdict = ask_again(crew, reader, reader->held_since - RECEIVER_LAG).verdict;

	if (verdict.odds >= ODDS_SURE ? reader_is_set_for(reader, &verdict.setup) :
					verdict.odds > HELD_DOUBT)
		reader_trust(reader);
	reader->held.count = 0;
}

/*
 * Another signal may have followed with no pause that the squelch noticed.
 * Returns whether that has changed the crew.
 */
static bool audit(struct crew *crew, struct reader *reader)
{
	struct finding finding = ask_again(crew, reader, crew->band->end - AUDITED);
	bool sure = finding.verdict.odds >= ODDS_SURE;
	int64_t vouched = reader->vouched;

	reader->vouched = crew->band->end;
	if (sure ? reader_is_set_for(reader, &finding.verdict.setup) :
		   finding.verdict.odds > -ODDS_SURE)
		return false;
	reader_flush(reader, false);
	reader->trusted = false;
	reader->heard = vouched;
	reader->printed = MIN(reader->printed, vouched);
	if (sure)
		crew_adopt(crew, &finding, vouched - AUDITED);
	return sure;
}

/* AFC may bring two to the same signal. */
static bool has_elder_twin(const struct crew *crew, size_t index)
{
	const struct reader *reader = crew->readers[index];

	for (size_t i = 0; i < index && reader_mode(reader)->content == MODE_TEXT; i++) {
		const struct reader *elder = crew->readers[i];

		if (reader_mode(elder) == reader_mode(reader) && elder->trusted &&
		    elder->track.status.signal && reader->track.status.signal &&
		    fabs(elder->track.status.center_hz - reader->track.status.center_hz) <
			    SAME_SIGNAL_HZ)
			return true;
	}
	return false;
}

void crew_review(struct crew *crew)
{
	int64_t now = crew->band->end;

	for (size_t i = crew->count; i--;) {
		struct reader *reader = crew->readers[i];

		if (has_elder_twin(crew, i)) {
			reader->mute_until = INT64_MAX;
			dismiss(crew, i, false);
		} else if (reader->held.count) {
			if (now - reader->held_since > LONGEST_HOLD)
				decide_held(crew, reader);
		} else if (reader->trusted && reader_prints_freely(reader)) {
			if (reader->track.status.signal && now - reader->vouched > AUDIT_EVERY &&
			    audit(crew, reader))
				return;
		} else if (now - MAX(reader->heard, reader->posted) > LONGEST_IDLE &&
			   !reader->track.status.lines) {
			dismiss(crew, i, false);
		}
	}
}

void crew_make_way(struct crew *crew)
{
	for (size_t i = 0; i < crew->count;) {
		struct reader *reader = crew->readers[i++];

		if (!reader->trusted || reader_mode(reader)->content != MODE_TEXT)
			continue;
		reader_flush(reader, false);
		if (crew->band->end - reader->vouched > AUDITED / 2 && audit(crew, reader))
			i = 0;
	}
}

void crew_flush(struct crew *crew, bool ended)
{
	for (size_t i = 0; i < crew->count; i++) {
		struct reader *reader = crew->readers[i];

		reader_flush(reader, ended);
		if (reader->held.count)
			decide_held(crew, reader);
		reader_end_over(reader);
	}
}

void crew_release(struct crew *crew)
{
	while (crew->count)
		reader_destroy(crew->readers[--crew->count]);
}
