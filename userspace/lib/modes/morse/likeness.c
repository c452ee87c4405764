// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver's own evidence is cut into marks and gaps, with no thought of
 * Morse, and the odds are those of their lengths. They rise a little if the
 * marks are a plain tone, and fall if something is going on inside them, or if
 * they only swell and fade, as speech and a fading carrier do.
 * Coherent CW is Morse at exactly 12 wpm, and is known by its opening dots.
 */
#include "modes/morse/likeness.h"

#include <float.h>
#include <math.h>

#include "modes/morse/timing.h"

/* That a mark or a gap must have. Fast Morse needs less than the first, and slow Morse more. */
static const float run_evidence[] = { 6, 2.5F, 14 };

#define FIRST_CUT_SHARE 0.2 /* of its odds against, that another must make up for */

#define BEST_EDGE_TICKS 0.7 /* the deviation of a length */
#define NOISY_EDGE_TICKS 3.5 /* the same, where a tick has an SNR of 1 */
#define WORST_EDGE_TICKS 4
#define SHORTEST_LINE_TICKS 25 /* of a picture, or a cycle of ARQ */
#define LONGEST_LINE_TICKS 225
#define FEWEST_LINES 3.5
#define LINE_LIKENESS 0.65 /* a correlation */

#define RIM_TICKS 2 /* at either end of a run, which its edge blurs */
#define RIPPLE_TICKS 2
#define PLAIN_RIPPLE 0.05 /* of a mark's power */
#define ROUGH_RIPPLE 0.15
#define RIPPLE_DEVIATIONS 3 /* that noise may add */
#define PLAIN_ODDS 8
#define ROUGH_COST 1.0 /* for each run */
#define KEYED_SHARPNESS 0.95
#define SHARPNESS_RANGE 0.2
#define CLEAN_SNR 4
#define SOFT_EDGE_COST 5.0
#define SLIGHT_ODDS 5 /* beyond which soft edges are a filter's doing, or a leak's */
#define SLOPPY_COST 0.2 /* for each run, that bad Morse may have */

#define OPENING_DOTS 7
#define OPENING_ODDS 8
#define CELL_ERROR 0.4F
#define GRID_ERROR 0.1F
#define LEAST_GRIDNESS 0.45F
#define GRID_SPREAD 0.1F
#define WEAKEST_PLAIN_DB (-8) /* below which only coherent CW is read well */

/* One way to cut it into marks and gaps, and what comes of that. */
struct cutting {
	size_t edges[TIMING_MAX_RUNS + 1]; /* ticks, where the key went down and up by turns */
	float runs[TIMING_MAX_RUNS];
	size_t count; /* of runs */

	struct timing timing;
	struct likeness likeness;
};

struct texture {
	double power; /* of a tick */
	double ticks; /* that were measured */
	double ripple; /* what changes within a few ticks: noise, and any modulation */
};

static float complex tick_at(const struct keyed_ticks *heard, size_t tick)
{
	return tick < heard->count ? heard->ticks[tick] : 0;
}

/* A run has ended once the sum of the evidence has gone @enough back from its furthest. */
static void cut(struct cutting *cutting, const float *evidence, size_t ticks, float enough)
{
	size_t edges = 0, furthest = 0;
	float retreat = 0;
	bool down = false;

	for (size_t tick = 0; tick < ticks && edges <= TIMING_MAX_RUNS; tick++) {
		retreat += down ? -evidence[tick] : evidence[tick];
		if (retreat >= enough) {
			/* The clip may have begun within a mark. */
			if (edges || (!down && furthest > RIM_TICKS))
				cutting->edges[edges++] = furthest;
			down = !down;
		}
		if (retreat <= 0 || retreat >= enough) {
			retreat = 0;
			furthest = tick + 1;
		}
	}
	for (cutting->count = 0; cutting->count + 1 < edges; cutting->count++)
		cutting->runs[cutting->count] = (float)(cutting->edges[cutting->count + 1] -
							cutting->edges[cutting->count]);
}

/* Of the marks if @first is 0, and of the gaps if it is 1. */
static struct texture texture_of(const struct cutting *cutting, const float complex *ticks,
				 size_t first)
{
	double power = 0, ripple = 0, count = 0;

	for (size_t run = first; run < cutting->count; run += 2) {
		for (size_t i = cutting->edges[run] + RIM_TICKS;
		     i + RIPPLE_TICKS + RIM_TICKS < cutting->edges[run + 1]; i++) {
			power += power_of(ticks[i]);
			ripple += power_of(ticks[i + RIPPLE_TICKS] - ticks[i]) / 2;
			count++;
		}
	}
	return (struct texture){ power / MAX(count, 1), MAX(count, 1), ripple / MAX(count, 1) };
}

/* Of three ticks, from @first on. */
static float power_at(const struct keyed_ticks *heard, size_t first)
{
	return power_of(tick_at(heard, first) + tick_at(heard, first + 1) +
			tick_at(heard, first + 2)) /
	       9;
}

/* Near 1 for a key, and less where the level only swells and fades. Noise is allowed for. */
static double sharpness_of(const struct cutting *cutting, const struct keyed_ticks *heard)
{
	double step = 0, whole = 0;

	for (size_t i = 0; cutting->count && i <= cutting->count; i++) {
		size_t edge = cutting->edges[i];
		double before = power_at(heard, edge - MIN(edge, 4)),
		       after = power_at(heard, edge + 1);
		double sum = before + after + heard->noise + DBL_MIN;

		step += (i % 2 ? before - after : after - before) / sum;
		whole += MAX(before + after - 2 * heard->noise / 3, 0) / sum;
	}
	return whole ? step / whole : 1;
}

/* The number of runs up to the end of coherent CW's opening, or 0 if there is none. */
static size_t opening_of(const struct cutting *cutting)
{
	size_t dots = 0, end = 0;

	for (size_t run = 0; run + 1 < cutting->count; run += 2) {
		float mark = cutting->runs[run] / GRID_CELL_TICKS;
		float gap = cutting->runs[run + 1] / GRID_CELL_TICKS;
		bool in_step = fabsf(mark + gap - 2) < CELL_ERROR;

		dots = mark < 2 && (in_step || gap > 2) ? dots + 1 : 0;
		if (dots >= OPENING_DOTS)
			end = run + 2;
		if (!in_step)
			dots = 0;
	}
	return end;
}

/* For how many ticks the key was down, and was so again @lag later. */
static size_t down_again(const struct cutting *cutting, size_t lag)
{
	const size_t *edges = cutting->edges;
	size_t sum = 0;

	for (size_t run = 0, later = 0; run < cutting->count && later < cutting->count;) {
		size_t start = MAX(edges[run] + lag, edges[later]);
		size_t end = MIN(edges[run + 1] + lag, edges[later + 1]);

		sum += end > start ? end - start : 0;
		if (end == edges[later + 1])
			later += 2;
		else
			run += 2;
	}
	return sum;
}

/* The lines of a picture are alike, and one shade in them may have any rhythm. So are dashes. */
static bool repeats(const struct cutting *cutting)
{
	double down = (double)down_again(cutting, 0);
	double span = (double)(cutting->edges[cutting->count] - cutting->edges[0]);
	double enough = LINE_LIKENESS + (1 - LINE_LIKENESS) * down / span;
	size_t lag =
		MAX(SHORTEST_LINE_TICKS, (size_t)(cutting->timing.dash + 2 * cutting->timing.dot));

	for (; lag <= LONGEST_LINE_TICKS && FEWEST_LINES * (double)lag < span; lag++)
		if ((double)down_again(cutting, lag) > enough * down * (1 - lag / span))
			return true;
	return false;
}

/* 1 if every edge lies on one grid of coherent CW's cells, and near 0 if they lie anywhere. */
static float gridness_of(const struct cutting *cutting)
{
	float complex sum = 0;

	for (size_t i = 0; i <= cutting->count; i++)
		sum += cexpf(I * (float)(2 * M_PI / GRID_CELL_TICKS) *
			     (float)(cutting->edges[i] % GRID_CELL_TICKS));
	return size_of(sum) / (float)(cutting->count + 1);
}

/* Noise moves each edge by itself, and leaves the grid. A hand's errors add up, and lose it. */
static bool is_coherent(const struct cutting *cutting, bool opened)
{
	if (fabsf(cutting->timing.dot / GRID_CELL_TICKS - 1) > GRID_ERROR)
		return false;
	if (opened && cutting->timing.spread < GRID_SPREAD)
		return true;
	return gridness_of(cutting) > LEAST_GRIDNESS &&
	       (opened || narrow_snr_db(cutting->likeness.snr) < WEAKEST_PLAIN_DB);
}

static void weigh(struct cutting *cutting, const struct keyed_ticks *heard)
{
	struct texture marks = texture_of(cutting, heard->ticks, 0);
	struct texture gaps = texture_of(cutting, heard->ticks, 1);
	size_t opening = opening_of(cutting), runs = cutting->count - opening;
	double power = marks.power - gaps.ripple, edge, ripple, plainness, softness, odds;
	struct timing *timing = &cutting->timing;
	struct likeness *likeness = &cutting->likeness;

	if (power <= 0)
		return;
	edge = CLAMP(NOISY_EDGE_TICKS * gaps.ripple / power, BEST_EDGE_TICKS, WORST_EDGE_TICKS);
	*timing = timing_fit(cutting->runs + opening, runs, (float)edge);
	likeness->line = power / 2 * (double)down_again(cutting, 0) / (double)heard->count;
	likeness->contrast = marks.power / (gaps.power + DBL_MIN);
	likeness->snr = power / heard->noise;
	likeness->coherent = is_coherent(cutting, opening);

	ripple = (marks.ripple - gaps.ripple) / power;
	plainness = (ROUGH_RIPPLE - fabs(ripple)) / (ROUGH_RIPPLE - PLAIN_RIPPLE);
	ripple -= RIPPLE_DEVIATIONS * gaps.ripple / power * sqrt(1 / marks.ticks + 1 / gaps.ticks);
	odds = timing->odds - ROUGH_COST * (double)runs * CLAMP(ripple / ROUGH_RIPPLE - 1, 0, 1);
	softness = CLAMP((KEYED_SHARPNESS - sharpness_of(cutting, heard)) / SHARPNESS_RANGE, 0, 1);
	/* Edges do not show where the noise is as strong as the marks. */
	softness *= CLAMP(power / (gaps.ripple + DBL_MIN) - 1, 0, 1);
	likeness->marks = (cutting->count + 1) / 2;
	likeness->clean = plainness >= 1 && !softness && likeness->snr > CLEAN_SNR &&
			  (!gaps.power || likeness->contrast > CLEAN_SNR);
	odds -= SOFT_EDGE_COST * softness * (odds < SLIGHT_ODDS ? (double)cutting->count + 1 : 2);
	if (odds <= 0)
		likeness->odds = MIN(odds + SLOPPY_COST * (double)runs, 0);
	else if (timing->varied && (opening || !repeats(cutting)))
		likeness->odds = odds + MIN(PLAIN_ODDS * CLAMP(plainness, 0, 1), odds) +
				 (likeness->coherent && opening ? OPENING_ODDS : 0);
}

/* The first way of cutting speaks against Morse, unless another finds it there. */
struct likeness morse_likeness(const struct keyed_ticks *heard)
{
	struct likeness best = { 0 };
	double doubt = 0;

	for (size_t i = 0; i < ARRAY_SIZE(run_evidence); i++) {
		struct cutting cutting = { 0 };
		double odds;

		cut(&cutting, heard->evidence, heard->count, run_evidence[i]);
		weigh(&cutting, heard);
		if (!i)
			doubt = FIRST_CUT_SHARE * MAX(-cutting.likeness.odds, 0);
		else if (cutting.likeness.odds > 0)
			cutting.likeness.odds = MAX(cutting.likeness.odds - doubt, 0);
		odds = cutting.likeness.odds;
		if (cutting.timing.dot)
			cutting.likeness.wpm = MORSE_DOT_S * NARROW_RATE_HZ / cutting.timing.dot;
		if (!i || (odds > best.odds && odds >= 0 && cutting.timing.dot))
			best = cutting.likeness;
	}
	return best;
}
