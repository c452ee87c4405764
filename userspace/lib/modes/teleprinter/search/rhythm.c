// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every theory of the timing is a prior on one waveform of two tones, so their
 * likelihoods compare. The yardstick is free keying, in which a tone may change
 * at any time once it has lasted most of a bit. That describes a chart, Morse
 * or noise as well as anything does, so only a clock earns odds against it.
 *
 * A theory may give way to free keying and take over again. So the signal need
 * not fill the clip, and silence, fades and idling count for nothing.
 */
#include "modes/teleprinter/search/rhythm.h"

#include "base/util.h"

/* Of a pause, only so much is kept after one edge and before the next. */
#define TRAIL_BITS 20
#define LEAD_BITS 4

/* Free keying. The chances are for each tick. */
#define SHORTEST_RUN 5
#define CHANGE_CHANCE 0.09f
#define REST_CHANCE 0.004f
#define WAKE_CHANCE 0.005f

#define SLIP_ODDS (-3.5) /* that a steady clock gains a tick in a bit, or that it loses one */
#define STEADY_ODDS (-0.06)

struct free_tone {
	float young[SHORTEST_RUN]; /* a ring */
	float keyed;
	float resting;
};

static double bits_before(const struct keying *keying, size_t edge)
{
	double steps = keying->edges[edge] - keying->edges[edge - 1];

	return CLAMP(steps * keying->baud / keying->step_hz, (double)RHYTHM_BITS / RHYTHM_EDGES,
		     TRAIL_BITS + LEAD_BITS);
}

void rhythm_begin(struct rhythm *rhythm, const struct keying *keying)
{
	double bits = TRAIL_BITS + LEAD_BITS;

	rhythm->keying = keying;
	rhythm->first_edge = rhythm->edge_count = 0;
	for (size_t first = 0, last = 0; last < keying->edge_count; last++) {
		bits += last ? bits_before(keying, last) : 0;
		while (bits > RHYTHM_BITS)
			bits -= bits_before(keying, ++first);
		if (last - first >= rhythm->edge_count) {
			rhythm->first_edge = first;
			rhythm->edge_count = last - first + 1;
		}
	}
	for (size_t i = 0; i < rhythm->edge_count; i++)
		rhythm->faint[i] =
			!keying_is_on(keying, (size_t)keying->edges[rhythm->first_edge + i]);
}

static double odds_at(const struct keying *keying, double place)
{
	size_t step = (size_t)fmax(place, 0);
	const float *odds = keying->odds + step;

	if (place < 0 || step + 1 >= keying->count)
		return 0;
	return odds[0] + (odds[1] - odds[0]) * (place - (double)step);
}

static void add_tick(struct rhythm *rhythm, double odds)
{
	int tick = rhythm->count++;

	rhythm->upper[tick] = rhythm->upper[tick - 1] + odds / (2 * RHYTHM_BIT);
	rhythm->bit[tick] = (float)(rhythm->upper[tick] - rhythm->upper[MAX(tick - RHYTHM_BIT, 0)]);
}

static void add_ticks(struct rhythm *rhythm)
{
	const struct keying *keying = rhythm->keying;
	const float *edges = keying->edges + rhythm->first_edge;
	double bit = keying->step_hz / keying->baud, place = -INFINITY;
	double tick = keying->step_hz / rhythm->baud / RHYTHM_BIT;

	rhythm->upper[0] = rhythm->bit[0] = 0;
	rhythm->count = 1;
	for (size_t i = 0; i < rhythm->edge_count; i++) {
		double end = edges[i] + TRAIL_BITS * bit;

		if (i + 1 < rhythm->edge_count)
			end = fmin(end, edges[i + 1]);
		else
			end = fmin(end, (double)keying->count + LEAD_BITS * bit);
		place = fmax(place, edges[i] - LEAD_BITS * bit);
		rhythm->edges[i] = rhythm->count + (int)lround((edges[i] - place) / tick - 0.5);
		while (place < end && rhythm->count < RHYTHM_TICKS) {
			add_tick(rhythm, odds_at(keying, place));
			place += tick;
		}
	}
}

/* Returns the chance of all its states together. */
static float advance(struct free_tone *tone, int oldest, float entering, float weight)
{
	float sum;

	tone->resting = (tone->resting * (1 - WAKE_CHANCE) + tone->keyed * REST_CHANCE) * weight;
	tone->keyed =
		(tone->keyed * (1 - CHANGE_CHANCE - REST_CHANCE) + tone->young[oldest]) * weight;
	tone->young[oldest] = entering;
	sum = tone->resting + tone->keyed;
	for (int i = 0; i < SHORTEST_RUN; i++) {
		tone->young[i] *= weight;
		sum += tone->young[i];
	}
	return sum;
}

static float leaving(const struct free_tone *tone)
{
	return tone->keyed * CHANGE_CHANCE + tone->resting * WAKE_CHANCE;
}

/* The forward algorithm, scaled at each tick. */
static void weigh_free_keying(struct rhythm *rhythm)
{
	struct free_tone lower = { .keyed = 0.25f, .resting = 0.25f }, upper = lower;
	float sum = 1;

	rhythm->free[0] = 0;
	for (int tick = 1; tick < rhythm->count; tick++) {
		float half = (float)(rhythm->upper[tick] - rhythm->upper[tick - 1]);
		float rising = leaving(&lower), falling = leaving(&upper), scale = 1 / sum;

		sum = advance(&lower, tick % SHORTEST_RUN, falling, scale) +
		      advance(&upper, tick % SHORTEST_RUN, rising, scale * expf(2 * half));
		rhythm->free[tick] = rhythm->free[tick - 1] + logf(sum) - half;
	}
}

void rhythm_count(struct rhythm *rhythm, double baud)
{
	rhythm->baud = baud;
	add_ticks(rhythm);
	weigh_free_keying(rhythm);
}

double rhythm_clock_odds(struct rhythm *rhythm)
{
	const double *upper = rhythm->upper;
	double *path = rhythm->path, gains[RHYTHM_BIT] = { 0 }, gain = 0;

	for (int tick = 0; tick < rhythm->count; tick++) {
		int start = tick - RHYTHM_BIT;
		float bit = rhythm->bit[tick];
		double sign = bit > 0 ? 1 : -1, kept, early, late, entered;

		path[tick] = rhythm->free[tick] - RHYTHM_ENTRY / 2;
		if (start < 1)
			continue;
		kept = path[start] + STEADY_ODDS;
		early = path[start + 1] + SLIP_ODDS - sign * (upper[start + 1] - upper[start]);
		late = path[start - 1] + SLIP_ODDS + sign * (upper[start] - upper[start - 1]);
		entered = gains[tick % RHYTHM_BIT] + rhythm->free[start] - RHYTHM_ENTRY;
		path[tick] = MAX(MAX(kept, entered), MAX(early, late)) + odds_of_either(bit, -bit) -
			     M_LN2;
		gain = MAX(gain, path[tick] - rhythm->free[tick] - RHYTHM_EXIT);
		gains[tick % RHYTHM_BIT] = gain;
	}
	return gain;
}
