// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The window is mixed down along a straight course in frequency, which is
 * corrected by least squares on the phase. One amplitude for the whole window
 * makes a notch under 1 Hz wide, which a signal beneath it hardly feels. It is
 * widened to 4 Hz as far as the line is seen to fade or wander.
 */
#include "dsp/carrier_fit.h"

#include <math.h>

#include "base/util.h"
#include "dsp/power.h"

#define STEP_SAMPLES (CARRIER_STEP * CARRIER_TICK)
#define TICK_S ((double)CARRIER_TICK / CARRIER_RATE_HZ)
#define STEP_S (CARRIER_STEP * TICK_S)
#define HALF_S (CARRIER_WINDOW / 2.0 / CARRIER_RATE_HZ)
#define TINY 1e-30f

#define STATIC_OVER_USUAL 2.2f /* in the power of a step's strongest tick */
#define STATIC_REACH 8 /* steps to either side */

#define ROUGH_AT_S (0.75 * HALF_S) /* from the middle, where a rough guess holds */
#define ROUGH_STEPS 4 /* that are summed for the search */
#define ROUGH_POINTS (CARRIER_STEPS / ROUGH_STEPS)
#define ROUGH_GRAIN_HZ 0.4
#define ROUGH_GRAINS 4 /* to either side */
#define FASTEST_HZ_A_SECOND 8
#define ROUNDS 2

#define WANDER_REACH 32 /* steps to either side */

/* The most that these move the local mean, over what they leave in a step. */
#define NOISE_STIR 0.1f
#define SIGNAL_STIR 1.7f /* PSK31 that idles, with one tone on the line */

/* Turns back by the phase of a course, at even steps in time. */
struct dial {
	double complex now, turn, bend;
};

static struct dial dial_for(double hz, double hz_a_second, double from_s, double step_s)
{
	return (struct dial){
		cexp(-2 * M_PI * I * (hz + hz_a_second * from_s / 2) * from_s),
		cexp(-2 * M_PI * I * (hz + hz_a_second * (from_s + step_s / 2)) * step_s),
		cexp(-2 * M_PI * I * hz_a_second * step_s * step_s),
	};
}

static float complex dial_next(struct dial *dial)
{
	double complex now = dial->now;

	dial->now *= dial->turn;
	dial->turn *= dial->bend;
	return (float complex)now;
}

static struct dial tick_dial(const struct carrier *course)
{
	return dial_for(course->hz, course->hz_a_second, TICK_S / 2 - HALF_S, TICK_S);
}

static void one_tick_of(double hz, float cosines[CARRIER_TICK], float sines[CARRIER_TICK])
{
	struct dial dial =
		dial_for(-hz, 0, (1 - CARRIER_TICK) / 2.0 / CARRIER_RATE_HZ, 1.0 / CARRIER_RATE_HZ);

	for (int i = 0; i < CARRIER_TICK; i++) {
		float complex phasor = dial_next(&dial);

		cosines[i] = crealf(phasor);
		sines[i] = cimagf(phasor);
	}
}

/* In four lanes. A call to fir_dot() would cost more than so short a sum does. */
static inline float tick_dot(const float *a, const float *b)
{
	float lanes[4] = { 0 };

	for (int i = 0; i < CARRIER_TICK; i += 4)
		for (int lane = 0; lane < 4; lane++)
			lanes[lane] += a[i + lane] * b[i + lane];
	return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

/* Far above most of the steps around it. An edge is above only half. */
static bool is_static(const float *powers, int step)
{
	int first = CLAMP(step - STATIC_REACH, 0, CARRIER_STEPS - 1 - 2 * STATIC_REACH),
	    far_below = 0;

	for (int i = first; i <= first + 2 * STATIC_REACH; i++)
		far_below += STATIC_OVER_USUAL * powers[i] < powers[step];
	return far_below > STATIC_REACH;
}

void carrier_fit_hear(struct carrier_fit *fit, const float *window, int from, float least)
{
	float powers[CARRIER_STEPS] = { 0 }, peaks[CARRIER_STEPS] = { 0 };

	for (int i = 0; i < CARRIER_TICKS; i++, window += CARRIER_TICK) {
		float energy = tick_dot(window, window);

		powers[i / CARRIER_STEP] += 2 * energy / STEP_SAMPLES;
		peaks[i / CARRIER_STEP] = MAX(peaks[i / CARRIER_STEP], energy);
	}

	fit->heard_steps = 0;
	for (int i = 0; i < CARRIER_STEPS; i++) {
		float lowest = MIN(powers[MAX(i - 1, 0)], powers[MIN(i + 1, CARRIER_STEPS - 1)]);

		fit->heard[i] = i * STEP_SAMPLES >= from && !is_static(peaks, i) &&
				MIN(lowest, powers[i]) >= least;
		fit->heard_steps += fit->heard[i];
	}
	fit->heard_steps = MAX(fit->heard_steps, 1);
}

static void sum_steps(struct carrier_fit *fit)
{
	fit->mean = 0;
	for (int i = 0; i < CARRIER_STEPS; i++) {
		float complex sum = 0;

		for (int k = 0; k < CARRIER_STEP; k++)
			sum += fit->ticks[i * CARRIER_STEP + k];
		fit->steps[i] = sum * (fit->heard[i] / CARRIER_STEP);
		fit->mean += fit->steps[i];
	}
	fit->mean /= fit->heard_steps;
}

static void mix_down(struct carrier_fit *fit, const float *window)
{
	float cosines[CARRIER_TICK], sines[CARRIER_TICK];
	struct dial dial = tick_dial(&fit->carrier);

	one_tick_of(fit->carrier.hz, cosines, sines);
	dial.now *= 2.0 / CARRIER_TICK;
	for (int i = 0; i < CARRIER_TICKS; i++, window += CARRIER_TICK)
		fit->ticks[i] = (tick_dot(window, cosines) - I * tick_dot(window, sines)) *
				dial_next(&dial);
	sum_steps(fit);
}

/* The change of course, from a grid, along which the steps add up to most. */
static struct carrier search(const struct carrier_fit *fit)
{
	double step_s = ROUGH_STEPS * STEP_S, from_s = step_s / 2 - HALF_S;
	float complex points[ROUGH_POINTS] = { 0 }, turns[2 * ROUGH_GRAINS + 1];
	struct carrier best = { 0 };

	for (int i = 0; i < CARRIER_STEPS; i++)
		points[i / ROUGH_STEPS] += fit->steps[i];
	for (int k = 0; k <= 2 * ROUGH_GRAINS; k++)
		turns[k] = cexp(2 * M_PI * I * (k - ROUGH_GRAINS) * ROUGH_GRAIN_HZ * step_s);

	for (int slope = -FASTEST_HZ_A_SECOND; slope <= FASTEST_HZ_A_SECOND; slope++) {
		struct dial dial = dial_for(-slope * ROUGH_AT_S, slope, from_s, step_s);
		float complex sums[2 * ROUGH_GRAINS + 1] = { 0 };

		for (int i = 0; i < ROUGH_POINTS; i++) {
			float complex point = points[i] * dial_next(&dial);

			for (int k = 0; k <= 2 * ROUGH_GRAINS; k++)
				sums[k] = sums[k] * turns[k] + point;
		}
		for (int k = 0; k <= 2 * ROUGH_GRAINS; k++)
			if (power_of(sums[k]) > best.power)
				best = (struct carrier){ (k - ROUGH_GRAINS) * ROUGH_GRAIN_HZ -
								 slope * ROUGH_AT_S,
							 slope, power_of(sums[k]) };
	}
	return best;
}

/* Legendre's polynomials make the errors in frequency and in drift independent. */
static void refine(const struct carrier_fit *fit, struct carrier *change)
{
	struct dial dial = dial_for(change->hz, change->hz_a_second, STEP_S / 2 - HALF_S, STEP_S);
	float complex sum = 0, tilt = 0, bow = 0, per_sum;

	for (int i = 0; i < CARRIER_STEPS; i++) {
		float complex step = fit->steps[i] * dial_next(&dial);
		float x = (2.0f * i + 1) / CARRIER_STEPS - 1;

		sum += step;
		tilt += step * x;
		bow += step * (x * x - 1.0f / 3);
	}
	per_sum = conjf(sum) / (power_of(sum) + TINY);
	change->hz += CLAMP(3 * cimagf(tilt * per_sum), -1, 1) / (2 * M_PI * HALF_S);
	change->hz_a_second +=
		CLAMP(45.0f / 4 * cimagf(bow * per_sum), -1, 1) / (M_PI * HALF_S * HALF_S);
}

/* Under a triangle. */
static void smooth(struct carrier_fit *fit)
{
	float complex sums[CARRIER_STEPS] = { 0 };
	float weights[CARRIER_STEPS] = { 0 };

	for (int k = 1 - CARRIER_LOCAL_REACH; k < CARRIER_LOCAL_REACH; k++) {
		float weight = (float)(CARRIER_LOCAL_REACH - (k < 0 ? -k : k));

		for (int i = MAX(-k, 0); i < CARRIER_STEPS - MAX(k, 0); i++) {
			sums[i] += weight * fit->steps[i + k];
			weights[i] += weight * fit->heard[i + k];
		}
	}
	for (int i = 0; i < CARRIER_STEPS; i++)
		fit->local[i] =
			weights[i] >= CARRIER_LOCAL_REACH ? sums[i] / weights[i] : fit->mean;
}

void carrier_fit_follow(struct carrier_fit *fit, const float *window, struct carrier guess,
			bool rough)
{
	struct carrier change = { 0 };
	struct dial dial;

	fit->carrier = guess;
	mix_down(fit, window);
	if (rough)
		change = search(fit);
	for (int round = 0; round < ROUNDS; round++)
		refine(fit, &change);

	dial = tick_dial(&change);
	for (int i = 0; i < CARRIER_TICKS; i++)
		fit->ticks[i] *= dial_next(&dial);
	sum_steps(fit);
	smooth(fit);
	fit->carrier =
		(struct carrier){ guess.hz + change.hz, guess.hz_a_second + change.hz_a_second,
				  power_of(fit->mean) + TINY };
}

float carrier_fit_twin(const struct carrier_fit *fit, double hz)
{
	struct dial dial = dial_for(hz, 0, 0, STEP_S);
	double gain = fit->heard_steps * sin(M_PI * hz * STEP_S) / (M_PI * hz * STEP_S);
	float complex above = 0, below = 0;

	for (int i = 0; i < CARRIER_STEPS; i++) {
		float complex turn = dial_next(&dial);

		above += fit->steps[i] * turn;
		below += fit->steps[i] * conjf(turn);
	}
	return MAX(power_of(above), power_of(below)) / (float)(gain * gain) / fit->carrier.power;
}

int carrier_fit_onset(const struct carrier_fit *fit, int latest)
{
	int onset = latest / CARRIER_TICK;
	float complex line = fit->local[onset / CARRIER_STEP];
	float gain = 0, most = 0;

	for (int tick = onset - 1; tick >= 0; tick--) {
		gain += power_of(fit->ticks[tick]) - power_of(fit->ticks[tick] - line);
		if (gain > most) {
			most = gain;
			onset = tick;
		}
	}
	return onset * CARRIER_TICK;
}

/* Running sums of power, step by step. */
struct stir {
	float wander; /* of the local mean */
	float near; /* what a step has beyond that */
	float white; /* what it would have, if all that its ticks hold were white noise */
};

static void sum_stir(const struct carrier_fit *fit, struct stir sums[CARRIER_STEPS + 1])
{
	sums[0] = (struct stir){ 0 };
	for (int i = 0; i < CARRIER_STEPS; i++) {
		sums[i + 1] = sums[i];
		if (!fit->heard[i])
			continue;
		sums[i + 1].wander += power_of(fit->local[i] - fit->mean);
		sums[i + 1].near += power_of(fit->steps[i] - fit->local[i]);
		for (int k = i * CARRIER_STEP; k < (i + 1) * CARRIER_STEP; k++)
			sums[i + 1].white += power_of(fit->ticks[k] - fit->steps[i]) /
					     (CARRIER_STEP * (CARRIER_STEP - 1));
	}
}

/* The local mean, as far as its movement is the line's and not that of what lies around it. */
static void trace(const struct carrier_fit *fit, float complex line[CARRIER_STEPS])
{
	struct stir sums[CARRIER_STEPS + 1];

	sum_stir(fit, sums);
	for (int i = 0; i < CARRIER_STEPS; i++) {
		const struct stir *from = sums + MAX(i - WANDER_REACH, 0);
		const struct stir *to = sums + MIN(i + WANDER_REACH, CARRIER_STEPS);
		float near = to->near - from->near, white = to->white - from->white;
		float others = NOISE_STIR * near + SIGNAL_STIR * MAX(near - white, 0);
		float share = 1 - others / (to->wander - from->wander + TINY);

		line[i] = fit->mean + MAX(share, 0) * (fit->local[i] - fit->mean);
	}
}

static float complex at_tick(const float complex steps[CARRIER_STEPS], int tick)
{
	float place = CLAMP((tick + 0.5f) / CARRIER_STEP - 0.5f, 0, CARRIER_STEPS - 1);
	int before = MIN((int)place, CARRIER_STEPS - 2);

	return steps[before] + (place - (float)before) * (steps[before + 1] - steps[before]);
}

void carrier_fit_subtract(const struct carrier_fit *fit, float *window, int from)
{
	float cosines[CARRIER_TICK], sines[CARRIER_TICK];
	float complex steps[CARRIER_STEPS];
	struct dial dial = tick_dial(&fit->carrier);

	trace(fit, steps);
	one_tick_of(fit->carrier.hz, cosines, sines);
	for (int tick = 0; tick < CARRIER_TICKS + CARRIER_AHEAD / CARRIER_TICK; tick++) {
		float complex line = at_tick(steps, tick) * conjf(dial_next(&dial));

		if (tick * CARRIER_TICK >= from)
			for (int i = 0; i < CARRIER_TICK; i++)
				window[i] -= crealf(line) * cosines[i] - cimagf(line) * sines[i];
		window += CARRIER_TICK;
	}
}

float carrier_power_in(const float *samples, size_t count, double hz)
{
	struct dial dial = dial_for(hz, 0, 0, 1.0 / CARRIER_RATE_HZ);
	size_t steps = count / STEP_SAMPLES;
	float power = 0;

	for (size_t step = 0; step < steps; step++) {
		float complex sum = 0;

		for (int i = 0; i < STEP_SAMPLES; i++)
			sum += *samples++ * dial_next(&dial);
		power += power_of(2 * sum / STEP_SAMPLES) / (float)steps;
	}
	return power;
}
