// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station sends one tone at a time. So a mark near its last one is its own,
 * and a tone that has sounded together with it is a rival's. A mark elsewhere
 * is a leap of ours only if it comes soon, is as strong, is no rival's, and
 * the two tones do not then sound together or by turns.
 */
#include "modes/narrow/pursuit.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

#define NEAR_HZ 15
#define FIRST_NEAR_HZ 30 /* when nobody is being followed */
#define STEADY_HZ 8
#define CROWD_BINS 4
#define SLIDE_HZ_S 150
#define LONGEST_LEAP_HZ 280
#define ROAMING_HZ 50

/* Ratios of power. */
#define WEAKER 2.5F
#define ALIKE 4
#define FADED 8
#define FAINT 30
#define LEAP_OVER_NOISE 25
#define LEVEL_HOLD 0.7F /* from one piece to the next */

#define OVERLAP 2 /* frames, by which a step within a mark is blurred */
#define FADE_TIME FRAMES_IN(0.5)
#define PATIENCE FRAMES_IN(2)
#define ROAMING_PATIENCE FRAMES_IN(20)
#define REGRET_TIME FRAMES_IN(10)
#define RIVAL_MEMORY FRAMES_IN(30)
#define BUSY_MEMORY FRAMES_IN(4)
#define BUSY_FRAMES 20
#define LONGEST_MARK FRAMES_IN(1)
#define LONGEST_CARRIER FRAMES_IN(5) /* that is followed */
#define SHORTEST_MESSAGE 6 /* frames of tone */
#define SHORTEST_EXCURSION 20

static float distance_hz(const struct ridge *ridge, double low_hz, double high_hz)
{
	return (float)MAX(MAX(ridge->low_hz - high_hz, low_hz - ridge->high_hz), 0);
}

static bool are_near(const struct ridge *one, const struct ridge *other)
{
	return distance_hz(one, other->low_hz, other->high_hz) < NEAR_HZ;
}

static bool overlap(const struct ridge *earlier, const struct ridge *later)
{
	return later->start < earlier->end - OVERLAP;
}

static bool are_alike(float power, float other)
{
	return power < ALIKE * other && other < ALIKE * power;
}

static unsigned int bin_of(float hz)
{
	return (unsigned int)lround(hz / RIDGE_BIN_HZ);
}

static bool is_rival(const struct pursuit *pursuit, const struct ridge *ridge)
{
	for (unsigned int bin = bin_of(ridge->low_hz) - 1; bin <= bin_of(ridge->high_hz) + 1;
	     bin++) {
		const struct rival *rival = &pursuit->rivals[bin % RIDGE_BINS];

		if (ridge->start - rival->at < RIVAL_MEMORY && rival->power * FADED > ridge->power)
			return true;
	}
	return false;
}

/* The frames cannot keep two tones apart that are so close: a ridge may run from one to the other. */
static bool is_crowded(const struct pursuit *pursuit, int64_t now, double hz)
{
	for (int away = -CROWD_BINS; away <= CROWD_BINS; away++) {
		const struct rival *rival =
			&pursuit->rivals[(bin_of((float)hz) + away) % RIDGE_BINS];

		if (abs(away) > 1 && rival->frames >= BUSY_FRAMES &&
		    now - rival->at < BUSY_MEMORY && rival->power * FAINT > pursuit->level)
			return true;
	}
	return false;
}

static enum ridge_owner disown(struct pursuit *pursuit, const struct ridge *ridge)
{
	struct rival *rival = &pursuit->rivals[bin_of(ridge->hz) % RIDGE_BINS];

	if (ridge->start - rival->at > BUSY_MEMORY)
		*rival = (struct rival){ 0 };
	*rival = (struct rival){ ridge->end, MAX(ridge->power, LEVEL_HOLD * rival->power),
				 MIN(rival->frames + (int)(ridge->end - ridge->start),
				     BUSY_FRAMES) };
	return RIDGE_NOT_OURS;
}

static enum ridge_owner own(struct pursuit *pursuit, const struct ridge *ridge)
{
	bool fresh = ridge->start - pursuit->last.end > FADE_TIME;

	pursuit->level = MAX(ridge->power, fresh ? 0 : LEVEL_HOLD * pursuit->level);
	pursuit->roaming |= fabsf(ridge->hz - pursuit->origin_hz) > ROAMING_HZ;
	if (ridge->began == ridge->start)
		pursuit->onset_hz = ridge->course_hz[0];
	if (fabsf(ridge->hz - pursuit->steady.hz) > NEAR_HZ + STEADY_HZ)
		pursuit->left = pursuit->steady;
	if (ridge->high_hz - ridge->low_hz < STEADY_HZ)
		pursuit->steady = *ridge;
	pursuit->last = *ridge;
	pursuit->alive_at = ridge->end;
	return RIDGE_OURS;
}

static enum ridge_owner start_on(struct pursuit *pursuit, const struct ridge *ridge)
{
	pursuit->origin_hz = ridge->hz;
	pursuit->roaming = false;
	return own(pursuit, ridge);
}

static enum ridge_owner judge_near(struct pursuit *pursuit, const struct ridge *ridge)
{
	bool lately = ridge->start - pursuit->last.end <= FADE_TIME;

	if (ridge->end - ridge->began > LONGEST_CARRIER)
		return RIDGE_NOT_OURS;
	if (ridge->power * FAINT > pursuit->level)
		pursuit->alive_at = ridge->end;
	if (lately && ridge->power * FADED < pursuit->level)
		return RIDGE_NOT_OURS;
	if (lately && ridge->power * WEAKER < pursuit->level &&
	    fabsf(ridge->hz - pursuit->last.hz) > NEAR_HZ)
		return disown(pursuit, ridge);
	if (overlap(&pursuit->last, ridge) && ridge->power < pursuit->last.power)
		return RIDGE_NOT_OURS;
	return own(pursuit, ridge);
}

static bool may_follow(const struct ridge *earlier, const struct ridge *later)
{
	double slide_hz = SLIDE_HZ_S * (double)(later->start - earlier->end) / FRAMES_IN(1);

	return !overlap(earlier, later) && later->power * FADED > earlier->power &&
	       distance_hz(later, earlier->low_hz, earlier->high_hz) <
		       NEAR_HZ + CLAMP(slide_hz, 0, NEAR_HZ);
}

static enum ridge_owner judge_leap(struct pursuit *pursuit, const struct ridge *ridges,
				   size_t count, int64_t now)
{
	const struct ridge *latest = ridges;
	int64_t sounded = ridges->end - ridges->start;
	bool back = false; /* the old tone */

	for (const struct ridge *next = ridges + 1; next < ridges + count; next++) {
		if (may_follow(latest, next)) {
			if (back)
				return disown(pursuit, ridges);
			latest = next;
			sounded += next->end - next->start;
		} else if (are_near(next, &pursuit->last) && next->power * FAINT > pursuit->level) {
			if (overlap(latest, next))
				return disown(pursuit, ridges);
			back = true;
		}
	}
	if (latest->end - latest->began > LONGEST_MARK)
		return disown(pursuit, ridges);
	if (now - ridges->start < PURSUIT_LOOKAHEAD)
		return RIDGE_IN_DOUBT;
	if (sounded < (back ? SHORTEST_EXCURSION : SHORTEST_MESSAGE))
		return RIDGE_NOT_OURS;
	own(pursuit, ridges);
	return RIDGE_LEAP;
}

/* A dot may end far from where a dash does, but they begin on the same note. */
static bool chirps_alike(const struct pursuit *pursuit, const struct ridge *ridge)
{
	return ridge->began == ridge->start &&
	       fabsf(ridge->course_hz[0] - pursuit->onset_hz) < STEADY_HZ &&
	       fabsf(pursuit->last.hz - pursuit->onset_hz) > NEAR_HZ;
}

/* The tone that was left is back, and the new one goes on: they are two stations. */
static bool leap_was_wrong(const struct pursuit *pursuit, const struct ridge *ridge)
{
	const struct ridge *left = &pursuit->left;

	return ridge->start - left->end < REGRET_TIME && are_near(ridge, left) &&
	       ridge->power * FADED > left->power && overlap(&pursuit->last, ridge);
}

/* What came first was a scrap of a neighbour: this is far stronger, and nearer to home. */
static bool start_was_wrong(const struct pursuit *pursuit, const struct ridge *ridge)
{
	double off_hz = fabs(ridge->hz - pursuit->home_hz);

	return pursuit->last.power && ridge->power > FADED * pursuit->level &&
	       off_hz < MIN(fabs(pursuit->origin_hz - pursuit->home_hz), FIRST_NEAR_HZ) &&
	       !is_rival(pursuit, ridge);
}

enum ridge_owner pursuit_judge(struct pursuit *pursuit, const struct ridge *ridges, size_t count,
			       int64_t now, double tuned_hz)
{
	const struct ridge *ridge = ridges, *last = &pursuit->last;
	int64_t silence = last->power ? ridge->start - pursuit->alive_at : INT64_MAX;
	double off_tune_hz = distance_hz(ridge, tuned_hz, tuned_hz);
	bool keyed = ridge->end - ridge->began <= LONGEST_MARK;

	if (is_crowded(pursuit, now, tuned_hz)) {
		if (fabs(ridge->hz - tuned_hz) < NEAR_HZ)
			return judge_near(pursuit, ridge) == RIDGE_OURS ? RIDGE_BLURRED :
									  RIDGE_NOT_OURS;
		if (off_tune_hz < NEAR_HZ)
			return RIDGE_NOT_OURS;
	} else if (last->power && (are_near(ridge, last) || off_tune_hz < NEAR_HZ ||
				   chirps_alike(pursuit, ridge))) {
		return judge_near(pursuit, ridge);
	}
	if (leap_was_wrong(pursuit, ridge) || (keyed && start_was_wrong(pursuit, ridge))) {
		disown(pursuit, last);
		pursuit->rivals[bin_of(last->hz) % RIDGE_BINS].frames = BUSY_FRAMES;
		start_on(pursuit, ridge);
		pursuit->steady = pursuit->left = (struct ridge){ 0 };
		return RIDGE_LEAP;
	}
	if (silence > PATIENCE && keyed &&
	    (off_tune_hz < FIRST_NEAR_HZ ||
	     (distance_hz(ridge, pursuit->home_hz, pursuit->home_hz) < FIRST_NEAR_HZ &&
	      !is_rival(pursuit, ridge))))
		return start_on(pursuit, ridge);

	if (silence < -OVERLAP || silence > (pursuit->roaming ? ROAMING_PATIENCE : PATIENCE) ||
	    !keyed || is_rival(pursuit, ridge))
		return disown(pursuit, ridge);
	if (fabsf(ridge->hz - last->hz) > LONGEST_LEAP_HZ)
		return disown(pursuit, ridge);
	if (!are_alike(ridge->power, pursuit->level) || ridge->snr < LEAP_OVER_NOISE)
		return RIDGE_NOT_OURS;
	return judge_leap(pursuit, ridges, count, now);
}
