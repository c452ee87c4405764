// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A signal has lines too. But what lies around a bare carrier knows nothing of
 * its phase, and so adds to it as often as it takes away. Around a signal's own
 * line it does know: in line with it if that is keyed, and across it in FSK.
 */
#include "dsp/carrier_signs.h"

#include <math.h>

#include "base/util.h"
#include "dsp/power.h"

#define TINY 1e-30f

/* Shares of the line's amplitude. */
#define SMOOTH 0.3f /* the most by which a fading line leaves its local mean */
#define DIP_BEYOND_RISE 0.4f
#define DIP_OVER_RISE 1.5f

/* Shares of its power. */
#define KEYED_EXCESS 0.12f /* keying with a duty of 89% has this */
#define SLOW_KEYING 0.35f
#define LEAST_SWING 0.03f
#define LEAST_COMPANY 0.01f

#define NEAR_TICKS 16 /* pass 25 Hz to either side */
#define MIDDLE_TICKS 4
#define ALONG_OVER_ACROSS 1.8f
#define NEAR_OVER_NOISE 3
#define MIDDLE_OVER_NOISE 1.5f

struct spread {
	float along, across;
};

/* Keying has edges, which fading has not. */
static bool fades_smoothly(const struct carrier_fit *fit)
{
	float power = 0, worst = 0;

	for (int i = 1; i < CARRIER_STEPS; i++) {
		float complex two = fit->steps[i - 1] + fit->steps[i];
		float off = power_of(two - fit->local[i - 1] - fit->local[i]) / 4;

		power += power_of(fit->local[i]) / CARRIER_STEPS;
		/* At either end the local mean lags. */
		off *= MIN(i, CARRIER_STEPS - i) < CARRIER_LOCAL_REACH / 2 ? 0.25f : 1;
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
	return dip > MAX(DIP_OVER_RISE * rise, rise + DIP_BEYOND_RISE * (float)ticks) ?
		       dip / (float)ticks :
		       0;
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

struct carrier_signs carrier_signs_of(const struct carrier_fit *fit)
{
	float complex rest[CARRIER_TICKS], sums[CARRIER_TICKS + 1];
	struct carrier_signs signs = { 0 };
	struct spread near, middle, all;
	float ripple = 0, wide;

	take_rest(fit, rest);
	sums[0] = 0;
	for (int i = 0; i < CARRIER_TICKS; i++) {
		float beat = 2 * crealf(rest[i]);

		sums[i + 1] = sums[i] + rest[i];
		ripple += beat * (beat + 2 * power_of(rest[i]));
	}
	near = spread_over(fit, sums, NEAR_TICKS);
	middle = spread_over(fit, sums, MIDDLE_TICKS);
	all = spread_over(fit, sums, 1);
	wide = all.along + all.across;

	signs.wide = wide;
	signs.near = near.along + near.across;
	signs.company = signs.near > MAX(NEAR_OVER_NOISE * wide / NEAR_TICKS, LEAST_COMPANY) ||
			middle.along + middle.across >
				MAX(MIDDLE_OVER_NOISE * wide / MIDDLE_TICKS, LEAST_COMPANY);
	signs.keyed =
		is_lopsided(near) || is_lopsided(middle) ||
		(signs.near > SLOW_KEYING && is_lopsided(spread_over(fit, sums, 2 * NEAR_TICKS)));
	signs.dip = fmaxf(dip_over(sums, MIDDLE_TICKS),
			  fmaxf(dip_over(sums, NEAR_TICKS), dip_over(sums, 3 * NEAR_TICKS)));

	/* Anything independent would add twice its power to the variance of the envelope's. */
	signs.swung = wide > LEAST_SWING && ripple / (fit->heard_steps * CARRIER_STEP) < wide;
	return signs;
}
