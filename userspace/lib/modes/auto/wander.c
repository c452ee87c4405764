// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/wander.h"

#include <math.h>

#include "base/util.h"
#include "modes/table.h"

#define WANDER_HZ 300 /* that a tone may move by */
#define WANDERED_HZ 40 /* further than AFC goes to the next station */
#define TRAIL_HZ 15 /* within which two tones are the same */
#define TONE_REACH_HZ 20
#define LATELY BAND_TICKS(1)
#define OTHER_SPEED 1.15
#define TAKEN_OVER 3 /* these two are ratios of power */
#define SAME_STRENGTH 10
#define HALF_BAND_HZ 1500 /* of an SNR, as the key is down for half of the time */
#define WEAKEST_WANDERER_DB (-2)

bool wander_is_under_way(const struct reader *reader)
{
	for (size_t i = 0; i < READER_TRAIL && reader_mode(reader) == &cw_mode; i++)
		if (reader->trail_hz[i] &&
		    fabs(reader->trail_hz[i] - reader->home_hz) > WANDERED_HZ)
			return true;
	return false;
}

/* Has it lately followed its signal away from there? */
static bool has_left(const struct reader *reader, double hz)
{
	if (!reader->trusted || fabs(reader->track.status.center_hz - hz) < TRAIL_HZ)
		return false;
	for (size_t i = 0; i < READER_TRAIL; i++)
		if (reader->trail_hz[i] && fabs(reader->trail_hz[i] - hz) < TRAIL_HZ)
			return true;
	return false;
}

/* In the last moments, there has been far more on that tone than where @reader still is. */
static bool has_taken_over(const struct reader *reader, double hz)
{
	const struct band *band = reader->band;
	double old_hz = reader->track.status.center_hz, there = 0, here = 0;

	for (int64_t frame = MAX(band->end - LATELY, 0) / BAND_HOP; frame <= band->end / BAND_HOP;
	     frame++) {
		there += band_frame_power(band, frame, old_hz - TONE_REACH_HZ,
					  old_hz + TONE_REACH_HZ);
		here += band_frame_power(band, frame, hz - TONE_REACH_HZ, hz + TONE_REACH_HZ);
	}
	return here > TAKEN_OVER * there && fabs(hz - old_hz) < WANDER_HZ;
}

bool wander_explains(const struct reader *reader, const struct finding *finding)
{
	const struct verdict *verdict = &finding->verdict;
	double wpm = setup_number(&verdict->setup, "wpm");
	double speed = reader->mid_over ? reader->speed : reader->track.status.speed;

	if (reader_mode(reader) != &cw_mode || verdict->setup.mode != &cw_mode ||
	    !reader_is_reading(reader) || wpm > OTHER_SPEED * speed || OTHER_SPEED * wpm < speed)
		return false;
	return has_left(reader, finding->peak_hz) || has_left(reader, verdict->center_hz) ||
	       span_holds((struct span){ verdict->low_hz, verdict->high_hz },
			  reader->track.status.center_hz) ||
	       (finding->power < SAME_STRENGTH * reader->finding.power &&
		has_taken_over(reader, verdict->center_hz));
}

int wander_trace_back(const struct crew *crew, struct contest contest, struct finding *finding,
		      int64_t *from)
{
	struct finding first;

	if (finding->verdict.setup.mode != &cw_mode)
		return 0;
	/* Its hump has only a part of its power, and the others would pass for stronger stations. */
	finding->power = MAX(finding->power,
			     HALF_BAND_HZ * finding->noise * pow(10, finding->verdict.snr_db / 10));
	contest.from = contest.to - BAND_TICKS(CLIP_LONGEST_S);
	contest.only = &cw_mode;
	for (size_t i = 0; i < crew->count; i++)
		if (!reader_is_sentry(crew->readers[i]) &&
		    fabs(crew->readers[i]->home_hz - finding->peak_hz) < WANDER_HZ)
			contest.from = MAX(contest.from, crew->readers[i]->heard);
	if (contest.from >= *from || finding->verdict.snr_db < WEAKEST_WANDERER_DB)
		return 0;
	if (contest_hold(&contest, &first))
		return -1;
	if (first.verdict.odds < ODDS_SURE || first.verdict.setup.mode != &cw_mode ||
	    fabs(finding_first_hz(&first) - finding->peak_hz) < TRAIL_HZ)
		return 0;
	finding->verdict.setup = first.verdict.setup;
	*from = MAX(contest.from, 0);
	return 0;
}
