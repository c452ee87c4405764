// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/handover.h"

#include <math.h>

#include "base/util.h"
#include "modes/auto/wander.h"
#include "scan/change.h"

#define SIDEBAND 1e-4 /* of the power of a signal that it reaches into */
#define FAINTEST_RETURN 0.02 /* of a station's power, after a pause */

/* Before a reader last heard its signal, as its squelch is slow to close. */
#define SURELY_ON_FROM BAND_TICKS(5)
#define SURELY_ON_TO BAND_TICKS(1)

bool handover_is_image(struct crew *crew, const struct contest *contest)
{
	for (size_t i = 0; i < crew->count; i++) {
		const struct reader *reader = crew->readers[i];

		if (!reader_has_image(reader, contest))
			continue;
		if (crew->told_distortion || crew->band->iq ||
		    reader_mode(reader)->content != MODE_TEXT)
			return true;
		sink_news(
			&crew->sink,
			"the signal at %.0f Hz is distorted, and its harmonics are not being read; is the level too high?",
			reader->finding.verdict.center_hz);
		crew->told_distortion = true;
		return true;
	}
	return false;
}

static struct span span_of(const struct verdict *verdict)
{
	return (struct span){ verdict->low_hz, verdict->high_hz };
}

static bool overlaps(const struct reader *reader, const struct verdict *verdict)
{
	return !reader_is_sentry(reader) && (span_holds(span_of(verdict), reader->home_hz) ||
					     span_holds(reader_span(reader), verdict->center_hz));
}

/* Of the signal that was read @before the one that fills @next. */
static int64_t end_of(const struct reader *before, struct span next, int64_t from, int64_t to)
{
	struct span span = reader_span(before);
	struct change change = {
		.band = before->band,
		.span = { MIN(span.low_hz, next.low_hz), MAX(span.high_hz, next.high_hz),
			  span.noise },
		.old_from = MAX(before->start, before->heard - SURELY_ON_FROM),
		.old_to = before->heard - SURELY_ON_TO,
		.from = from,
		.to = to,
	};

	if (reader_mode(before)->content != MODE_TEXT || before->heard <= from)
		return from;
	return change_find(&change);
}

int64_t handover_change(const struct crew *crew, const struct hump *hump, int64_t from, int64_t to)
{
	struct span next = { hump->low_hz, hump->high_hz };

	for (size_t i = 0; i < crew->count; i++)
		if (span_holds(reader_span(crew->readers[i]), hump->peak_hz) ||
		    span_holds(next, crew->readers[i]->home_hz))
			from = end_of(crew->readers[i], next, from, to);
	return from;
}

int64_t handover_start(const struct crew *crew, const struct verdict *verdict, int64_t from,
		       int64_t to)
{
	for (size_t i = 0; i < crew->count; i++) {
		const struct reader *reader = crew->readers[i];

		if (!overlaps(reader, verdict))
			continue;
		if (!reader_suits(reader, verdict))
			from = end_of(reader, span_of(verdict), from, to);
		else if (reader_sleeps(reader))
			from = MAX(from, MIN(reader->heard, reader->printed));
	}
	return from;
}

static bool is_sideband(const struct reader *reader, const struct finding *finding)
{
	struct span span = reader_span(reader);

	return reader->trusted && finding->power < SIDEBAND * reader->finding.power &&
	       finding->verdict.low_hz < span.high_hz && finding->verdict.high_hz > span.low_hz;
}

/* Two signals of one mode cannot be told apart there, unless each is a single tone. */
static bool is_shadowed(const struct reader *reader, const struct verdict *verdict)
{
	const struct mode *mode = reader_mode(reader);

	return reader->trusted && mode == verdict->setup.mode && mode->content != MODE_FRAMES &&
	       (mode->content != MODE_TEXT || reader->track.status.to_mark_hz != 0) &&
	       span_holds(reader_span(reader), verdict->center_hz);
}

/* The reader that is in the midst of it, or NULL. */
static struct reader *reader_on(const struct crew *crew, const struct verdict *verdict)
{
	for (size_t i = 0; i < crew->count; i++)
		if (!reader_sleeps(crew->readers[i]) && overlaps(crew->readers[i], verdict) &&
		    reader_suits(crew->readers[i], verdict))
			return crew->readers[i];
	return NULL;
}

/* It has had its chance, and was perhaps tuned by a clip that held something else. */
static bool has_failed(const struct reader *reader)
{
	return reader_prints_freely(reader) && !reader->track.status.signal && !reader->has_read &&
	       !reader->mid_over && !reader->held.count;
}

/* Within an over, a short clip may well be unsure of the format. */
static bool is_for_last_station(const struct reader *reader, const struct verdict *verdict)
{
	return reader_prints_freely(reader) && !reader->trusted &&
	       !reader_matches(reader, &verdict->setup) && !reader->mid_over;
}

/* A new reader for the track at @index, which has been announced unless it changes. */
static struct reader *succeed(struct crew *crew, size_t index, const struct finding *finding,
			      int64_t from)
{
	const struct reader *old = crew->readers[index];
	bool announced = old->announced && reader_matches(old, &finding->verdict.setup);
	int64_t printed = old->printed;
	unsigned int id = old->track.id;
	struct reader *heir;

	crew_dismiss(crew, index, true);
	heir = crew_enlist(crew, finding, from, id);
	if (heir) {
		heir->announced = announced;
		heir->printed = printed;
	}
	return heir;
}

/* Those who lay in its way stop. Returns the tick up to which they have printed its mode. */
static int64_t clear_way(struct crew *crew, const struct verdict *verdict)
{
	int64_t printed = 0;

	for (size_t i = 0; i < crew->count; i++) {
		struct reader *reader = crew->readers[i];

		/* Packet and pictures pause for long, and a receiver of theirs does no harm. */
		if (reader_mode(reader)->content != MODE_TEXT || reader_is_reading(reader) ||
		    !(overlaps(reader, verdict) ||
		      span_holds(span_of(verdict), reader->track.status.center_hz)))
			continue;
		if (reader_is_set_for(reader, &verdict->setup))
			printed = MAX(printed, reader->printed);
		else if (modes_are_kin(reader_mode(reader), verdict->setup.mode))
			printed = MAX(printed, MIN(reader->printed, reader->heard));
		reader_sleep(reader);
	}
	return printed;
}

static struct reader *start_reader(struct crew *crew, const struct finding *finding, int64_t from)
{
	for (size_t i = 0; i < crew->count; i++)
		if (reader_sleeps(crew->readers[i]) &&
		    reader_suits(crew->readers[i], &finding->verdict))
			return succeed(crew, i, finding, from);
	return crew_make_room(crew, finding->power) ? crew_enlist(crew, finding, from, 0) : NULL;
}

bool handover_adopt(struct crew *crew, const struct finding *finding, int64_t from)
{
	const struct verdict *verdict = &finding->verdict;
	struct reader *reader = reader_on(crew, verdict);
	int64_t printed;

	if (reader && !has_failed(reader) && !is_for_last_station(reader, verdict)) {
		reader_trust(reader);
		return true;
	}
	if (reader) {
		from = has_failed(reader) ? MIN(from, MAX(reader->start, reader->printed)) :
					    MAX(from, reader->printed);
		reader_sleep(reader);
	}
	for (size_t i = 0; i < crew->count; i++)
		if (is_sideband(crew->readers[i], finding) ||
		    wander_explains(crew->readers[i], finding) ||
		    is_shadowed(crew->readers[i], verdict))
			return false;

	printed = clear_way(crew, verdict);
	reader = start_reader(crew, finding, from);
	if (!reader)
		return true;
	reader->mute_until = printed;
	if (verdict->setup.mode->content == MODE_PICTURES)
		reader_announce(reader);
	crew_advance(crew, reader, crew_neighbours(crew));
	return true;
}

void handover_wake(struct crew *crew, const struct hump *hump, int64_t from)
{
	const struct reader *old = NULL;
	struct finding finding;
	struct reader *reader;
	size_t index = 0;
	int64_t heard;

	for (size_t i = 0; i < crew->count; i++) {
		const struct reader *each = crew->readers[i];

		if (!reader_sleeps(each) && span_holds(reader_span(each), hump->peak_hz) &&
		    !reader_is_sentry(each))
			return;
		if (!reader_has_tone_at(each, hump->peak_hz) ||
		    hump->power < FAINTEST_RETURN * each->finding.power)
			continue;
		if (reader_sleeps(each) && (!old || each->heard > old->heard)) {
			old = each;
			index = i;
		}
	}
	if (!old)
		return;
	finding = reader_last_finding(old);
	heard = old->heard;
	reader = succeed(crew, index, &finding,
			 handover_start(crew, &finding.verdict, from, crew->band->end));
	if (!reader)
		return;
	reader_doubt(reader, heard);
	reader->mute_until = reader->printed;
	crew_advance(crew, reader, crew_neighbours(crew));
}
