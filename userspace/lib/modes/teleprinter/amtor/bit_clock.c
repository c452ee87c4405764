// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The difference between the tones peaks at the end of each bit, so it beats at
 * the bit rate. A bank of resonators finds the exact rate of that beat, and its
 * phase is then averaged over the bits both before and after the one in hand.
 * There is no loop: nothing has to pull in, and a fade cannot make it slip.
 */
#include "modes/teleprinter/amtor/bit_clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define NOMINAL (BIT_CLOCK_SPEEDS / 2)
#define SPEED_STEP 0.001
#define MEMORY_BITS 80.0
#define POWER_BITS 400.0f
#define LEVEL_BITS 100.0f
#define BITS_AHEAD 48
#define BITS_BEHIND 160
#define STEP_HANDICAP 0.002f /* of a speed's power, for each step from the nominal */

static double speed_error(int speed)
{
	int steps = speed - NOMINAL;

	return steps * SPEED_STEP;
}

void bit_clock_init(struct bit_clock *clock, const struct tones *tones)
{
	memset(clock, 0, sizeof(*clock));
	clock->tones = tones;
	clock->speed = NOMINAL;
	for (int tick = 0; tick < BIT_TICKS; tick++)
		clock->dial[tick] = cexp(-2 * M_PI * I * tick / BIT_TICKS);
	for (int speed = 0; speed < BIT_CLOCK_SPEEDS; speed++)
		clock->turn[speed] = cexp(2 * M_PI * I * speed_error(speed) - 1 / MEMORY_BITS);
}

static float complex latest_beat(struct bit_clock *clock)
{
	float complex beat = 0;
	float mean = TONES_SILENCE;

	for (int64_t tick = clock->tones->now; tick > clock->tones->now - BIT_TICKS; tick--) {
		float balance = fabsf(tone_balance(tones_at(clock->tones, tick)));

		beat += balance * clock->dial[tick % BIT_TICKS];
		mean += balance / BIT_TICKS;
	}
	/* A static crash counts for no more than a good bit. */
	clock->level += (mean - clock->level) / LEVEL_BITS;
	return beat / MAX(clock->level, mean / 2) + 1e-6f;
}

void bit_clock_advance(struct bit_clock *clock)
{
	float complex beat = latest_beat(clock);
	float most = 0;

	clock->beats[clock->tones->now / BIT_TICKS % BIT_CLOCK_HISTORY] = beat;

	for (int speed = 0; speed < BIT_CLOCK_SPEEDS; speed++) {
		float power;

		clock->ringing[speed] = clock->ringing[speed] * clock->turn[speed] + beat;
		clock->power[speed] +=
			(power_of(clock->ringing[speed]) - clock->power[speed]) / POWER_BITS;
		power = clock->power[speed] * (1 - STEP_HANDICAP * abs(speed - NOMINAL));
		if (power > most) {
			most = power;
			clock->speed = speed;
		}
	}
}

/* The beat as it stands in the middle of stretch number @middle. */
static float complex mean_beat(const struct bit_clock *clock, int64_t middle)
{
	int64_t newest = clock->tones->now / BIT_TICKS;
	float complex turn = clock->turn[clock->speed], behind = 0, ahead = 0;

	for (int64_t i = MAX(middle - BITS_BEHIND, 0); i <= middle; i++)
		behind = behind * turn + clock->beats[i % BIT_CLOCK_HISTORY];
	for (int64_t i = newest; i > middle; i--)
		ahead = (ahead + clock->beats[i % BIT_CLOCK_HISTORY]) * conjf(turn);
	return behind + ahead;
}

int64_t bit_clock_next(struct bit_clock *clock, bool all)
{
	double expected = clock->last + BIT_TICKS / (1 + speed_error(clock->speed)), end;
	int64_t now = clock->tones->now;

	if (expected + (all ? 0 : BITS_AHEAD * BIT_TICKS) > (double)now)
		return 0;

	end = -cargf(mean_beat(clock, MIN((int64_t)expected / BIT_TICKS + 1, now / BIT_TICKS))) /
	      (2 * M_PI) * BIT_TICKS;
	clock->last = expected + remainder(end - expected, BIT_TICKS);
	return MIN(llround(clock->last), now);
}

double bit_clock_baud(const struct bit_clock *clock)
{
	return clock->tones->baud * (1 + speed_error(clock->speed));
}
