// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver's own evidence is cut into marks and gaps, with no thought of
 * Morse, and the odds are those of their lengths. They rise a little if the
 * marks are a plain tone, and fall if something is going on inside them, or if
 * they only swell and fade, as speech and a fading carrier do.
 * Coherent CW is Morse at exactly 12 wpm, and is known by its opening dots.
 */
#include "modes/morse/odds.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "modes/morse/alphabet.h"
#include "modes/morse/keying.h"
#include "modes/morse/leak.h"
#include "modes/morse/timing.h"
#include "modes/narrow/excerpt.h"
#include "modes/narrow/origin.h"
#include "modes/table.h"

/* That a mark or a gap must have. Fast Morse needs less than the first, and slow Morse more. */
static const float run_evidence[] = { 6, 2.5F, 14 };

#define BEST_EDGE_TICKS 0.7 /* the deviation of a length */
#define NOISY_EDGE_TICKS 3.5 /* the same, where a tick has an SNR of 1 */
#define WORST_EDGE_TICKS 4
#define SHORTEST_LINE_TICKS 25 /* of a picture, or a cycle of ARQ */
#define LONGEST_LINE_TICKS 225
#define LINE_LIKENESS 0.65 /* a correlation */
#define OFF_PEAK_HZ 12
#define WIDTH_HZ_PER_WPM 5

#define RIM_TICKS 2 /* at either end of a run, which its edge blurs */
#define RIPPLE_TICKS 2
#define PLAIN_RIPPLE 0.05 /* of a mark's power */
#define ROUGH_RIPPLE 0.15
#define PLAIN_ODDS 8
#define ROUGH_COST 1.0 /* for each run */
#define KEYED_SHARPNESS 0.95
#define SHARPNESS_RANGE 0.2
#define SOFT_EDGE_COST 5.0
#define SLIGHT_ODDS 5 /* beyond which soft edges are a filter's doing, or a leak's */
#define SLOPPY_COST 0.2 /* for each run, that bad Morse may have */

#define OPENING_DOTS 7
#define OPENING_ODDS 8
#define CELL_ERROR 0.4F
#define GRID_ERROR 0.025F
#define OPENED_GRID_ERROR 0.07F
#define GRID_SPREAD 0.1F
#define WEAKEST_PLAIN_DB (-8) /* below which only coherent CW is read well */

struct hearing {
	struct leak leak;
	struct keying_splitter splitter;
	struct keying keying;
	float evidence[]; /* for each tick */
};

/* One way to cut it into marks and gaps, and what comes of that. */
struct cutting {
	size_t edges[TIMING_MAX_RUNS + 1]; /* ticks, where the key went down and up by turns */
	float runs[TIMING_MAX_RUNS];
	size_t count; /* of runs */

	struct timing timing;
	double odds;
	double snr;
	bool coherent;
};

struct texture {
	double power; /* of a tick */
	double ripple; /* what changes within a few ticks: noise, and any modulation */
};

static float complex tick_at(const struct excerpt *excerpt, size_t tick)
{
	return tick < excerpt->count ? excerpt->ticks[tick] : 0;
}

static void hear(struct hearing *hearing, const struct excerpt *excerpt)
{
	size_t delay;

	hearing->keying.scale = keying_tick_scale;
	delay = (size_t)keying_delay(&hearing->keying);
	for (size_t i = 0; i < NARROW_FORESIGHT; i++)
		leak_put(&hearing->leak, tick_at(excerpt, i));
	for (size_t i = 0; i < excerpt->count + delay; i++) {
		struct keying_sample sample;

		leak_put(&hearing->leak, tick_at(excerpt, i + NARROW_FORESIGHT));
		keying_split(&hearing->splitter, tick_at(excerpt, i), &sample);
		keying_put(&hearing->keying, &sample,
			   leak_at(&hearing->leak, NARROW_FORESIGHT + (int)delay));
		if (i >= delay)
			hearing->evidence[i - delay] = keying_evidence(&hearing->keying);
	}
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
	return (struct texture){ power / MAX(count, 1), ripple / MAX(count, 1) };
}

/* Of three ticks, from @first on. */
static float power_at(const struct excerpt *excerpt, size_t first)
{
	return power_of(tick_at(excerpt, first) + tick_at(excerpt, first + 1) +
			tick_at(excerpt, first + 2)) /
	       9;
}

/* Near 1 for a key, and less where the level only swells and fades. Noise is allowed for. */
static double sharpness_of(const struct cutting *cutting, const struct excerpt *excerpt)
{
	double step = 0, whole = 0;

	for (size_t i = 0; cutting->count && i <= cutting->count; i++) {
		size_t edge = cutting->edges[i];
		double before = power_at(excerpt, edge - MIN(edge, 4)),
		       after = power_at(excerpt, edge + 1);
		double sum = before + after + excerpt->noise + DBL_MIN;

		step += (i % 2 ? before - after : after - before) / sum;
		whole += MAX(before + after - 2 * excerpt->noise / 3, 0) / sum;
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

/* The lines of a picture are alike, and one shade in them may have any rhythm. */
static bool repeats(const struct cutting *cutting)
{
	double down = (double)down_again(cutting, 0);
	double span = (double)(cutting->edges[cutting->count] - cutting->edges[0]);
	double enough = LINE_LIKENESS + (1 - LINE_LIKENESS) * down / span;
	size_t lag = MAX(SHORTEST_LINE_TICKS, (size_t)cutting->timing.dash);

	for (; lag <= LONGEST_LINE_TICKS && 2.0 * lag < span; lag++)
		if ((double)down_again(cutting, lag) > enough * down * (1 - lag / span))
			return true;
	return false;
}

static bool is_on_grid(const struct timing *timing, float error)
{
	return fabsf(timing->dot / GRID_CELL_TICKS - 1) < error && timing->spread < GRID_SPREAD;
}

static void weigh(struct cutting *cutting, const struct excerpt *excerpt)
{
	struct texture marks = texture_of(cutting, excerpt->ticks, 0);
	struct texture gaps = texture_of(cutting, excerpt->ticks, 1);
	size_t opening = opening_of(cutting), runs = cutting->count - opening;
	double power = marks.power - gaps.ripple, edge, ripple, plainness, softness, odds;
	struct timing *timing = &cutting->timing;

	if (power <= 0)
		return;
	edge = CLAMP(NOISY_EDGE_TICKS * gaps.ripple / power, BEST_EDGE_TICKS, WORST_EDGE_TICKS);
	*timing = timing_fit(cutting->runs + opening, runs, (float)edge);
	cutting->snr = power / excerpt->noise;
	cutting->coherent = opening ? is_on_grid(timing, OPENED_GRID_ERROR) :
				      is_on_grid(timing, GRID_ERROR) &&
					      narrow_snr_db(cutting->snr) < WEAKEST_PLAIN_DB;

	ripple = (marks.ripple - gaps.ripple) / power;
	plainness = (ROUGH_RIPPLE - fabs(ripple)) / (ROUGH_RIPPLE - PLAIN_RIPPLE);
	odds = timing->odds - ROUGH_COST * (double)runs * CLAMP(ripple / ROUGH_RIPPLE - 1, 0, 1);
	softness =
		CLAMP((KEYED_SHARPNESS - sharpness_of(cutting, excerpt)) / SHARPNESS_RANGE, 0, 1);
	if (odds < SLIGHT_ODDS)
		odds -= SOFT_EDGE_COST * softness * (double)(cutting->count + 1);
	if (odds <= 0)
		cutting->odds = MIN(odds + SLOPPY_COST * (double)runs, 0);
	else if (timing->varied && (opening || !repeats(cutting)))
		cutting->odds = odds + MIN(PLAIN_ODDS * CLAMP(plainness, 0, 1), odds) +
				(cutting->coherent && opening ? OPENING_ODDS : 0);
}

static void judge(const struct hearing *hearing, const struct excerpt *excerpt,
		  struct verdict *verdict)
{
	struct cutting best;
	double wpm;

	for (size_t i = 0; i < ARRAY_SIZE(run_evidence); i++) {
		struct cutting cutting = { 0 };

		cut(&cutting, hearing->evidence, excerpt->count, run_evidence[i]);
		weigh(&cutting, excerpt);
		if (!i || (cutting.odds > best.odds && cutting.odds >= 0 && cutting.timing.dot))
			best = cutting;
	}
	verdict->odds = best.odds;
	if (best.odds <= 0)
		return;
	wpm = MORSE_DOT_S * NARROW_RATE_HZ / best.timing.dot;
	excerpt_describe(excerpt, best.coherent ? &ccw_mode : &cw_mode, best.snr,
			 WIDTH_HZ_PER_WPM * wpm, verdict);
	((struct narrow_params *)&verdict->setup.params)->wpm =
		CLAMP(round(wpm), MORSE_SLOWEST_WPM, MORSE_FASTEST_WPM);
	snprintf(verdict->words, sizeof(verdict->words), "%.0f wpm", wpm);
}

/* Else AFC has gone to a neighbour, of which the peak is only a sideband. */
static bool is_at_peak(const struct excerpt *excerpt, const struct clip *clip)
{
	return clip->peak_hz > excerpt->low_hz - OFF_PEAK_HZ &&
	       clip->peak_hz < excerpt->high_hz + OFF_PEAK_HZ;
}

int morse_odds(const struct clip *clip, struct verdict *verdict)
{
	struct excerpt *excerpt = excerpt_create(clip, cw_mode.design, clip->peak_hz);
	struct hearing *hearing =
		calloc(1, sizeof(*hearing) + (excerpt ? excerpt->count : 0) * sizeof(float));
	int result = excerpt && hearing ? 0 : -1;

	if (!result && !excerpt_is_leakage(excerpt, clip)) {
		hear(hearing, excerpt);
		judge(hearing, excerpt, verdict);
		if (!is_at_peak(excerpt, clip))
			verdict->odds = MIN(verdict->odds, 0);
	}
	if (verdict->odds >= ODDS_SURE && verdict->setup.mode == &cw_mode) {
		struct origin origin;

		result = origin_find(cw_mode.design, clip->samples, clip->count, excerpt->last_hz,
				     &origin);
		if (origin.hz != excerpt->last_hz)
			((struct text_tuning *)&verdict->setup.params)->center_hz =
				CLAMP(origin.hz, LOWEST_TONE_HZ, HIGHEST_TONE_HZ);
	}
	free(hearing);
	free(excerpt);
	return result;
}
