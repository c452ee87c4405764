// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/crew.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/math/hash.h"
#include "modes/table.h"

#define CROWDED_AGAIN BAND_TICKS(60)
#define USURPER \
	4 /* times the power of a signal that it may displace, lest two take turns at that */
#define MIRROR_HZ 1000
#define SAME_FRAME (BAND_TICK_HZ / 50)

/* Or its mirror, in IQ that is out of balance. */
static bool is_same_channel(double a_hz, double b_hz)
{
	return fabs(a_hz - b_hz) < SAME_CHANNEL_HZ || fabs(a_hz + b_hz) < MIRROR_HZ;
}

static bool is_repeat(struct crew *crew, const struct event *event)
{
	uint32_t hash = fxb_hash(event->frame->data, event->frame->size);
	double hz = event->status->center_hz;

	for (size_t i = 0; i < CREW_FRAMES; i++)
		if (crew->frames[i].hash == hash &&
		    (!crew->band->iq || is_same_channel(crew->frames[i].hz, hz)) &&
		    llabs((int64_t)(crew->frames[i].at - event->at)) < SAME_FRAME)
			return true;
	crew->frames[crew->next_frame].hash = hash;
	crew->frames[crew->next_frame].hz = hz;
	crew->frames[crew->next_frame].at = event->at;
	crew->next_frame = (crew->next_frame + 1) % CREW_FRAMES;
	return false;
}

/* Has AFC taken it from its own signal to one that another reads, at @hz? */
static bool is_astray(const struct crew *crew, const struct reader *reader, double hz)
{
	double strayed_hz = fabs(hz - reader->finding.verdict.center_hz);

	if (!reader_prints_freely(reader) || strayed_hz < SAME_TONE_HZ)
		return false;
	for (size_t i = 0; i < crew->count; i++) {
		const struct reader *other = crew->readers[i];
		struct span spans[READER_SPANS];

		if (other == reader || reader_is_sentry(other) || !other->track.status.signal)
			continue;
		if (spans_hold((struct spans){ spans, reader_spans(other, spans) }, hz))
			return true;
	}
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
	reader->astray |=
		event.kind == EVENT_TEXT && is_astray(crew, reader, event.status->center_hz);
	if (event.kind == EVENT_TEXT && reader->astray)
		return;
	if (event.kind == EVENT_FRAME || event.kind == EVENT_TEXT || event.kind == EVENT_NEWS)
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

bool crew_explains(const struct crew *crew, double hz, int64_t from)
{
	for (size_t i = 0; i < crew->count; i++)
		if (reader_explains(crew->readers[i], hz, from))
			return true;
	return false;
}

int64_t crew_heard_at(const struct crew *crew, double hz)
{
	int64_t heard = -1;

	for (size_t i = 0; i < crew->count; i++)
		if (span_holds(reader_span(crew->readers[i]), hz))
			heard = MAX(heard, crew->readers[i]->heard);
	return heard;
}

void crew_advance(struct crew *crew, struct reader *reader, struct spans others)
{
	if (reader_sleeps(reader))
		return;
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
		crew_advance(crew, crew->readers[i], others);
}

void crew_note_gap(struct crew *crew, int64_t at)
{
	memmove(crew->gaps, crew->gaps + 1, sizeof(crew->gaps) - sizeof(*crew->gaps));
	crew->gaps[CREW_GAPS - 1] = at;
}

void crew_dismiss(struct crew *crew, size_t index, bool has_heir)
{
	struct reader *reader = crew->readers[index];

	reader_sleep(reader);
	if (!has_heir)
		from_reader(crew, &(struct event){ EVENT_LOST, (uint64_t)crew->band->end,
						   .track = &reader->track });
	reader_destroy(reader);
	memmove(crew->readers + index, crew->readers + index + 1,
		(--crew->count - index) * sizeof(struct reader *));
}

/* One that is idle counts for less than any that reads, and the longer idle the less. */
static double worth(const struct crew *crew, const struct reader *reader)
{
	if (reader->trusted)
		return reader->finding.power;
	return (double)(reader->heard - crew->band->end);
}

bool crew_make_room(struct crew *crew, double power)
{
	size_t count = 0, least = 0;

	for (size_t i = 0; i < crew->count; i++) {
		if (reader_is_sentry(crew->readers[i]))
			continue;
		if (!count++ || worth(crew, crew->readers[i]) < worth(crew, crew->readers[least]))
			least = i;
	}
	if (count < crew->most)
		return crew->count < CREW_READERS;
	if (crew->readers[least]->trusted &&
	    (!crew->crowded_at || crew->band->end - crew->crowded_at > CROWDED_AGAIN)) {
		sink_news(
			&crew->sink,
			"there are more signals than the limit of %zu, so the weakest are not being read",
			crew->most);
		crew->crowded_at = crew->band->end;
	}
	if (worth(crew, crew->readers[least]) >= power / USURPER)
		return false;
	reader_cut_short(crew->readers[least]);
	crew_dismiss(crew, least, false);
	return true;
}

struct reader *crew_enlist(struct crew *crew, const struct finding *finding, int64_t from,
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

		if (reader->trusted && !reader_is_sentry(reader) &&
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
		struct reader *reader;
		struct error ignored;

		if (!(*mode)->fm_width_hz || (*mode)->content != MODE_FRAMES)
			continue;
		reader = sentry_at(crew, *mode, hz);
		if (reader)
			reader->posted = crew->band->end;
		if (reader || crew->count == CREW_READERS ||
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
		reader = crew_enlist(crew, &finding, from, 0);
		if (reader)
			crew_advance(crew, reader, (struct spans){ 0 });
	}
}

void crew_release(struct crew *crew)
{
	while (crew->count)
		reader_destroy(crew->readers[--crew->count]);
}
