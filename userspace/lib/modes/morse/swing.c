// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A key turns the power off, so the whole audio swings by as much as the tone
 * does. A teleprinter or a picture only moves it to another tone, and the whole
 * does not swing at all. Speech and bursts of data swing by far more than any one
 * tone in them. How far noise and neighbours may have bent that ratio is seen by
 * measuring it again with the keying shifted in time.
 */
#include "modes/morse/swing.h"

#include <math.h>

#include "dsp/fir.h"

#define SHIFTS 12
#define FEWEST_TICKS SHIFTS
#define MOST_TICKS 2048

/* Ratios of the whole swing to the tone's. */
#define LEAST_KEYED 0.9
#define MOST_KEYED 1.15
#define LEAST_PART 1.5 /* of a wider sound */
#define MOST_DISTORTED 2.5 /* with harmonics, or two sidebands */
#define LEAST_DOUBT 0.12

#define FREEDOM 4.0 /* of a Student's t, as a neighbour's bursts are not Gaussian */

/* Natural logarithms. */
#define PART_COST 2.5 /* as its ratio may be anything */
#define SUREST 8 /* of one letter */
#define BEST_SUM 8 /* a picture that is sent by its amplitude swings as a key does */
#define WORST_SUM (-30) /* and some beacons send Morse by shifting their tone */

/* How much more there is of @powers with the key down, if the keying is moved by @shift. */
static double swing_of(const float *keying, const float *powers, size_t count, size_t shift)
{
	return fir_dot(keying + shift, powers, count - shift) +
	       fir_dot(keying, powers + count - shift, shift);
}

static double cost(double error, double doubt)
{
	return (FREEDOM + 1) / 2 * log1p(error * error / (doubt * doubt * FREEDOM));
}

double swing_odds(const struct keyed_ticks *heard)
{
	double tone_swing, ratio, squares = 0, doubt, odds;
	float tone[MOST_TICKS], keying[MOST_TICKS], downs = 0;
	size_t count = heard->count;

	if (count < FEWEST_TICKS || count > MOST_TICKS)
		return 0;
	for (size_t i = 0; i < count; i++)
		downs += heard->evidence[i] > 0;
	for (size_t i = 0; i < count; i++) {
		keying[i] = (float)(heard->evidence[i] > 0) - downs / (float)count;
		tone[i] = power_of(heard->ticks[i]);
	}
	tone_swing = swing_of(keying, tone, count, 0);
	if (tone_swing <= 0)
		return 0;
	ratio = swing_of(keying, heard->whole, count, 0) / tone_swing;
	for (size_t i = 1; i < SHIFTS; i++) {
		size_t shift = i * count / SHIFTS;
		double error = swing_of(keying, heard->whole, count, shift) -
			       ratio * swing_of(keying, tone, count, shift);

		squares += error * error;
	}
	doubt = hypot(sqrt(squares / (SHIFTS - 1)) / tone_swing, LEAST_DOUBT);
	odds = MIN(cost(ratio, doubt), PART_COST + cost(MAX(LEAST_PART - ratio, 0), doubt)) -
	       cost(ratio - CLAMP(ratio, LEAST_KEYED, MOST_KEYED), doubt);
	if (ratio > MOST_KEYED)
		odds = MAX(odds, -cost(MAX(ratio - MOST_DISTORTED, 0), doubt));
	return CLAMP(odds, -SUREST, SUREST);
}

float swing_add(float sum, double odds)
{
	return (float)CLAMP(sum + odds, WORST_SUM, BEST_SUM);
}
