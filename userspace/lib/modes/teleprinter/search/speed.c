// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A run of one tone lasts a whole number of bits, most often one; a few end in
 * half a stop bit, or are idle. The speed is that which makes the runs likeliest,
 * so twice or half the true one loses. On a logarithmic scale a change of speed
 * only slides the pattern along their histogram.
 */
#include "modes/teleprinter/search/speed.h"

#include <math.h>

#include "base/util.h"

#define STEP 0.015 /* of the scale, which is in natural logarithms */
#define SHORTEST_BITS 0.4
#define PATTERN_STEPS 200 /* so up to 8 bits */
#define MAX_SPEEDS 96
#define JITTER_BITS 0.13f
#define HALF_SHARE 0.15f
#define WHOLE_BITS 0.2 /* a run that ends so near a whole number holds no part of a stop bit */
#define LONGEST_RUN_BITS 6.5
#define STRAY_DENSITY 0.03f /* of runs that fit nothing, on that scale */

/* For each run, that it is whole bits and not of any length. A clean signal gives about 0.6. */
#define WEAK_CLOCK_ODDS (-0.08)
#define LEAST_CLOCK_ODDS 0.1
#define SHARP_CLOCK_ODDS 0.4
#define CLOCK_ALLOWANCE 3.0 /* in all */
#define KEPT_SIGMAS 4

struct pattern {
	float clocked[PATTERN_STEPS]; /* the odds of each length, against a stray */
	float smooth[PATTERN_STEPS]; /* the same without its teeth */
};

static float tooth(float off_bits)
{
	return expf(-off_bits * off_bits / (2 * JITTER_BITS * JITTER_BITS)) /
	       (JITTER_BITS * sqrtf(2 * (float)M_PI));
}

static void draw_pattern(struct pattern *pattern)
{
	for (int i = 0; i < PATTERN_STEPS; i++) {
		float bits = (float)SHORTEST_BITS * expf((float)(i * STEP));
		float whole = fmaxf(roundf(bits), 1), half = fmaxf(floorf(bits), 1) + 0.5f;
		float usual = bits * exp2f(-fmaxf(bits, 1)) / STRAY_DENSITY;

		pattern->clocked[i] = log1pf(usual * ((1 - HALF_SHARE) * tooth(bits - whole) +
						      HALF_SHARE * tooth(bits - half)));
		pattern->smooth[i] = log1pf(usual * fminf(bits * bits, 1));
	}
}

static double match(const float *runs, const float odds[PATTERN_STEPS])
{
	double sum = 0;

	for (int i = 0; i < PATTERN_STEPS; i++)
		sum += runs[i] * odds[i];
	return sum;
}

struct speed speed_measure(const struct keying *keying, double slowest_baud, double fastest_baud)
{
	int speeds = MIN((int)(log(fastest_baud / slowest_baud) / STEP) + 1, MAX_SPEEDS);
	double shortest = SHORTEST_BITS * keying->step_hz / fastest_baud, clock_odds = 0;
	float runs[MAX_SPEEDS + PATTERN_STEPS] = { 0 };
	struct speed best = { .runs = keying->edge_count };
	struct pattern pattern;

	for (size_t i = 1; i < keying->edge_count; i++) {
		double run = (keying->edges[i] - keying->edges[i - 1]) / shortest;
		size_t place = run >= 1 ? (size_t)lround(log(run) / STEP) : ARRAY_SIZE(runs);

		if (place < ARRAY_SIZE(runs))
			runs[place]++;
	}
	draw_pattern(&pattern);
	for (int i = 0; i < speeds; i++) {
		double odds = match(runs + i, pattern.clocked);

		if (odds <= best.odds)
			continue;
		best.odds = odds;
		best.baud = fastest_baud * exp(-i * STEP);
		clock_odds = odds - match(runs + i, pattern.smooth);
	}
	clock_odds = (clock_odds + CLOCK_ALLOWANCE) / (double)MAX(best.runs, 1);
	best.clocked = best.baud > 0 &&
		       clock_odds >= (keying_is_weak(keying) ? WEAK_CLOCK_ODDS : LEAST_CLOCK_ODDS);
	best.sharp = clock_odds >= SHARP_CLOCK_ODDS;
	return best;
}

/* To an edge from the last of its kind, since unequal tones move the two kinds apart. */
static double bits_since_like(const struct keying *keying, size_t edge)
{
	return (keying->edges[edge] - keying->edges[edge - 2]) * keying->baud / keying->step_hz;
}

bool speed_is_kept(const struct keying *keying)
{
	double sum = 0, squares = 0;

	for (size_t i = 2; i < keying->edge_count; i++) {
		double run = bits_since_like(keying, i), beat = cos(2 * M_PI * run);

		if (run < LONGEST_RUN_BITS) {
			sum += beat;
			squares += beat * beat;
		}
	}
	return sum > KEPT_SIGMAS * sqrt(squares);
}

double speed_refine(const struct keying *keying)
{
	double bits = 0, whole_bits = 0;

	for (size_t i = 2; i < keying->edge_count; i++) {
		double run = bits_since_like(keying, i);

		if (run < LONGEST_RUN_BITS && fabs(run - round(run)) < WHOLE_BITS) {
			bits += run * round(run);
			whole_bits += round(run) * round(run);
		}
	}
	return bits > 0 ? keying->baud * whole_bits / bits : keying->baud;
}
