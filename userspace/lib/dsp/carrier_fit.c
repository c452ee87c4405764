// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The window is mixed down along a straight course in frequency, which is
 * corrected by least squares on the phase. One amplitude for the whole window
 * makes a notch under 1 Hz wide, which a signal beneath it hardly feels. It is
 * widened to 4 Hz as far as the line is seen to fade or wander.
 *
 * A signal has lines too. But what lies around a bare carrier knows nothing of
 * its phase, and so adds to it as often as it takes away. Around a signal's own
 * line it does know: in line with it if that is keyed, and across it in FSK.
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

#define STATIC_OVER_USUAL 2.5f /* in power */
#define STATIC_STEPS 2

#define ROUGH_AT_S (0.75 * HALF_S) /* from the middle, where a rough guess holds */
#define ROUGH_STEPS 4 /* that are summed for the search */
#define ROUGH_POINTS (CARRIER_STEPS / ROUGH_STEPS)
#define ROUGH_GRAIN_HZ 0.4
#define ROUGH_GRAINS 4 /* to either side */
#define FASTEST_HZ_A_SECOND 8
#define ROUNDS 2

#define LOCAL_REACH 16 /* steps to either side */
#define BRIEF_REACH 4

/* Shares of the line's amplitude. */
#define SMOOTH 0.3f /* the most by which a fading line leaves its local mean */
#define DIP_OVER_RISE 1.5f

/* Shares of its power. */
#define KEYED_EXCESS 0.12f /* keying with a duty of 89% has this */
#define SLOW_KEYING 0.35f
#define LEAST_SWING 0.03f
#define LEAST_COMPANY 0.01f

#define NEAR_TICKS 16
#define ALONG_OVER_ACROSS 1.8f
#define COMPANY_OVER_NOISE 3

struct spread {
	float along, across;
};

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

/* In four lanes, so that it is vectorised. */
static inline float dot(const float *a, const float *b, int count)
{
	float lanes[4] = { 0 };

	for (int i = 0; i < count; i += 4)
		for (int lane = 0; lane < 4; lane++)
			lanes[lane] += a[i + lane] * b[i + lane];
	return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

/* The lower of the powers @near and twice @near steps away. */
static float power_beside(const float *powers, int step, int near)
{
	return MIN(powers[CLAMP(step + near, 0, CARRIER_STEPS - 1)],
		   powers[CLAMP(step + 2 * near, 0, CARRIER_STEPS - 1)]);
}

void carrier_fit_hear(struct carrier_fit *fit, const float *window, float least)
{
	float powers[CARRIER_STEPS];

	for (int i = 0; i < CARRIER_STEPS; i++, window += STEP_SAMPLES)
		powers[i] = 2 * dot(window, window, STEP_SAMPLES) / STEP_SAMPLES;

	/* The first is left out too, as a recording may fade in. */
	fit->heard_steps = fit->heard[0] = 0;
	for (int i = 1; i < CARRIER_STEPS; i++) {
		float lowest = MIN(powers[i - 1], powers[MIN(i + 1, CARRIER_STEPS - 1)]);
		float usual = fmaxf(power_beside(powers, i, -STATIC_STEPS),
				    power_beside(powers, i, STATIC_STEPS));

		fit->heard[i] =
			powers[i] <= STATIC_OVER_USUAL * usual && MIN(lowest, powers[i]) >= least;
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
		fit->ticks[i] = (dot(window, cosines, CARRIER_TICK) -
				 I * dot(window, sines, CARRIER_TICK)) *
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

/* Under a triangle that reaches @reach steps to either side. */
static void smooth(const struct carrier_fit *fit, int reach, float complex *means)
{
	float complex sums[CARRIER_STEPS] = { 0 };
	float weights[CARRIER_STEPS] = { 0 };

	for (int k = 1 - reach; k < reach; k++) {
		float weight = (float)(reach - (k < 0 ? -k : k));

		for (int i = MAX(-k, 0); i < CARRIER_STEPS - MAX(k, 0); i++) {
			sums[i] += weight * fit->steps[i + k];
			weights[i] += weight * fit->heard[i + k];
		}
	}
	for (int i = 0; i < CARRIER_STEPS; i++)
		means[i] = weights[i] >= (float)reach ? sums[i] / weights[i] : fit->mean;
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
	smooth(fit, LOCAL_REACH, fit->local);
	fit->carrier =
		(struct carrier){ guess.hz + change.hz, guess.hz_a_second + change.hz_a_second,
				  power_of(fit->mean) + TINY };
}

/* Keying has edges, which fading has not. */
static bool fades_smoothly(const struct carrier_fit *fit)
{
	float power = 0, worst = 0;

	for (int i = 1; i < CARRIER_STEPS; i++) {
		float complex two = fit->steps[i - 1] + fit->steps[i];
		float off = power_of(two - fit->local[i - 1] - fit->local[i]) / 4;

		power += power_of(fit->local[i]) / CARRIER_STEPS;
		/* At either end the local mean lags. */
		off *= MIN(i, CARRIER_STEPS - i) < LOCAL_REACH / 2 ? 0.25f : 1;
		worst = MAX(worst, off * fit->heard[i - 1] * fit->heard[i]);
	}
	return worst < SMOOTH * SMOOTH * power;
}

/* All but the line, turned and scaled so that the line would be 1. */
static void take_rest(const struct carrier_fit *fit, float complex rest[CARRIER_TICKS])
{
	bool fades = fades_smoothly(fit);
	float power = TINY;

	for (int i = 0; i < CARRIER_STEPS; i++)
		power += power_of(fades ? fit->local[i] : fit->mean) / CARRIER_STEPS;
	for (int i = 0; i < CARRIER_STEPS; i++) {
		float complex line = fades ? fit->local[i] : fit->mean;
		float complex scale =
			fit->heard[i] * conjf(line) / (size_of(line) * sqrtf(power) + TINY);

		for (int k = i * CARRIER_STEP; k < (i + 1) * CARRIER_STEP; k++)
			rest[k] = (fit->ticks[k] - line) * scale;
	}
}

/* @sums are running sums of the rest. The most that it takes in @ticks, if it never adds as much. */
static float dip_over(const float complex *sums, int ticks)
{
	float dip = 0, rise = 0;

	for (int i = 0; i + ticks <= CARRIER_TICKS; i += ticks / 4) {
		float along = crealf(sums[i + ticks] - sums[i]);

		dip = MAX(dip, -along);
		rise = MAX(rise, along);
	}
	return dip > DIP_OVER_RISE * rise ? dip / (float)ticks : 0;
}

/* Of the rest's means over @ticks: the power in line with the carrier, and that across it. */
static struct spread spread_over(const struct carrier_fit *fit, const float complex *sums,
				 int ticks)
{
	int stride = MAX(ticks / 2, 1);
	float scale = (float)stride / (float)(ticks * ticks) / (fit->heard_steps * CARRIER_STEP);
	struct spread spread = { 0 };

	for (int i = 0; i + ticks <= CARRIER_TICKS; i += stride) {
		float complex sum = sums[i + ticks] - sums[i];

		spread.along += scale * crealf(sum) * crealf(sum);
		spread.across += scale * cimagf(sum) * cimagf(sum);
	}
	return spread;
}

static bool is_lopsided(struct spread spread)
{
	return spread.along > ALONG_OVER_ACROSS * spread.across &&
	       spread.along - spread.across > KEYED_EXCESS;
}

struct carrier_signs carrier_fit_signs(const struct carrier_fit *fit)
{
	float complex rest[CARRIER_TICKS], sums[CARRIER_TICKS + 1];
	struct carrier_signs signs = { 0 };
	struct spread near, all;
	float ripple = 0, wide;

	take_rest(fit, rest);
	sums[0] = 0;
	for (int i = 0; i < CARRIER_TICKS; i++) {
		float envelope = 2 * crealf(rest[i]) + power_of(rest[i]);

		sums[i + 1] = sums[i] + rest[i];
		ripple += envelope * envelope;
	}
	near = spread_over(fit, sums, NEAR_TICKS);
	all = spread_over(fit, sums, 1);
	wide = all.along + all.across;

	signs.near = near.along + near.across;
	signs.company = signs.near > MAX(COMPANY_OVER_NOISE * wide / NEAR_TICKS, LEAST_COMPANY);
	signs.keyed =
		is_lopsided(near) || is_lopsided(spread_over(fit, sums, NEAR_TICKS / 4)) ||
		(signs.near > SLOW_KEYING && is_lopsided(spread_over(fit, sums, 2 * NEAR_TICKS)));
	signs.dip = fmaxf(dip_over(sums, NEAR_TICKS / 4),
			  fmaxf(dip_over(sums, NEAR_TICKS), dip_over(sums, 3 * NEAR_TICKS)));

	/* Anything independent would give the envelope's power a variance of twice its own. */
	signs.swung = wide > LEAST_SWING &&
		      ripple / (fit->heard_steps * CARRIER_STEP) - wide * wide < wide;
	return signs;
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

/* How much of the local mean's movement is the line's, and not that of what lies around it. */
static float wander_share(const struct carrier_fit *fit)
{
	float complex brief[CARRIER_STEPS];
	float wander = TINY, around = 0;

	smooth(fit, BRIEF_REACH, brief);
	for (int i = 0; i < CARRIER_STEPS; i++) {
		wander += fit->heard[i] * power_of(fit->local[i] - fit->mean);
		around += fit->heard[i] * power_of(brief[i] - fit->local[i]);
	}
	return MAX(1 - around / wander, 0);
}

static float complex local_at(const struct carrier_fit *fit, int tick)
{
	float place = CLAMP((tick + 0.5f) / CARRIER_STEP - 0.5f, 0, CARRIER_STEPS - 1);
	int before = MIN((int)place, CARRIER_STEPS - 2);

	return fit->local[before] +
	       (place - (float)before) * (fit->local[before + 1] - fit->local[before]);
}

void carrier_fit_subtract(const struct carrier_fit *fit, float *window, int from)
{
	float cosines[CARRIER_TICK], sines[CARRIER_TICK], share = wander_share(fit);
	struct dial dial = tick_dial(&fit->carrier);

	one_tick_of(fit->carrier.hz, cosines, sines);
	for (int tick = 0; tick < CARRIER_TICKS + CARRIER_AHEAD / CARRIER_TICK; tick++) {
		float complex line = fit->mean + share * (local_at(fit, tick) - fit->mean);

		line *= conjf(dial_next(&dial));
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
