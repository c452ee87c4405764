// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A matched filter's output peaks at the end of each symbol, so it beats at the
 * symbol rate. A bank of resonators finds the exact rate of that beat, and its
 * phase is then averaged over the symbols both before and after the one in hand.
 * There is no loop: nothing has to pull in, and a fade cannot make it slip.
 */
#include "dsp/symbol_clock.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/power.h"

#define SPEED_STEP 0.001
#define POWER_SYMBOLS 400.0f
#define LEVEL_SYMBOLS 100.0f
#define STEP_HANDICAP 0.002f /* of a speed's power, for each step from the nominal */
#define SILENCE 1e-15f /* keeps the resonators from fading into slow denormal numbers */

void symbol_clock_set_memory(struct symbol_clock *clock, int memory)
{
	int reach = clock->params.reach;

	clock->params.memory = memory;
	for (int speed = 0; speed <= 2 * reach; speed++)
		clock->turn[speed] =
			cexp(2 * M_PI * I * (speed - reach) * SPEED_STEP - 1.0 / memory);
}

void symbol_clock_init(struct symbol_clock *clock, struct symbol_clock_params params)
{
	*clock = (struct symbol_clock){ params, .speed = params.reach };
	for (int i = 0; i < params.ticks; i++)
		clock->dial[i] = cexp(-2 * M_PI * I * (i + 1) / params.ticks);
	symbol_clock_set_memory(clock, params.memory);
}

static float complex latest_beat(struct symbol_clock *clock)
{
	float complex beat = 0;
	float mean = SILENCE;

	for (int i = clock->params.ticks; i--;) {
		beat += clock->strengths[i] * clock->dial[i];
		mean += clock->strengths[i] / clock->params.ticks;
	}
	clock->level += (mean - clock->level) / LEVEL_SYMBOLS;
	return clock->params.levelled ? beat / MAX(clock->level, mean / 2) : beat;
}

void symbol_clock_put(struct symbol_clock *clock, float strength)
{
	float complex beat;
	float most = 0;

	clock->strengths[clock->filled++] = strength;
	if (clock->filled < clock->params.ticks)
		return;
	clock->filled = 0;
	beat = latest_beat(clock) + SILENCE;
	clock->beats[++clock->beat_count % SYMBOL_CLOCK_HISTORY] = beat;

	for (int speed = 0; speed <= 2 * clock->params.reach; speed++) {
		float power;

		clock->ringing[speed] = clock->ringing[speed] * clock->turn[speed] + beat;
		clock->power[speed] +=
			(power_of(clock->ringing[speed]) - clock->power[speed]) / POWER_SYMBOLS;
		power = clock->power[speed] *
			(1 - STEP_HANDICAP * abs(speed - clock->params.reach));
		power *= speed == clock->params.reach ? 1 : 1 - clock->params.doubt;
		if (power > most) {
			most = power;
			clock->speed = speed;
		}
	}
}

/* The beat as it stands in the middle of stretch number @middle. */
static float complex mean_beat(const struct symbol_clock *clock, int64_t middle)
{
	float complex turn = clock->turn[clock->speed], behind = 0, ahead = 0;

	for (int64_t i = MAX(middle - 2L * clock->params.memory, 0); i <= middle; i++)
		behind = behind * turn + clock->beats[i % SYMBOL_CLOCK_HISTORY];
	for (int64_t i = clock->beat_count; i > middle; i--)
		ahead = (ahead + clock->beats[i % SYMBOL_CLOCK_HISTORY]) * conjf(turn);
	return behind + ahead;
}

double symbol_clock_next(struct symbol_clock *clock, bool all)
{
	int ticks = clock->params.ticks;
	double now = (double)(clock->beat_count * ticks + clock->filled), end;
	double expected = clock->last + ticks / symbol_clock_speed(clock);

	if (expected + (all ? 0 : clock->params.ahead * ticks) > now)
		return 0;

	end = -cargf(mean_beat(clock, MIN((int64_t)expected / ticks + 1, clock->beat_count))) /
	      (2 * M_PI) * ticks;
	clock->last = expected + remainder(end - expected, ticks);
	return MIN(clock->last, now);
}

double symbol_clock_speed(const struct symbol_clock *clock)
{
	return 1 + (clock->speed - clock->params.reach) * SPEED_STEP;
}
