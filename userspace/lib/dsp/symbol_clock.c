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

static void tune_resonators(struct symbol_clock *clock)
{
	int reach = clock->params.reach;

	for (int speed = 0; speed <= 2 * reach; speed++)
		clock->turn[speed] = cexp(2 * M_PI * I * (speed - reach) * SPEED_STEP -
					  1.0 / clock->params.memory);
}

void symbol_clock_set_memory(struct symbol_clock *clock, int memory)
{
	if (memory == clock->params.memory)
		return;
	clock->params.memory = memory;
	tune_resonators(clock);
}

void symbol_clock_init(struct symbol_clock *clock, struct symbol_clock_params params)
{
	*clock = (struct symbol_clock){ params, .speed = params.reach };
	for (int i = 0; i < params.ticks; i++)
		clock->dial[i] = cexp(-2 * M_PI * I * (i + 1) / params.ticks);
	tune_resonators(clock);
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
		clock->ringing[speed] = clock->ringing[speed] * clock->turn[speed] + beat;
		clock->power[speed] +=
			(power_of(clock->ringing[speed]) - clock->power[speed]) / POWER_SYMBOLS;
	}
	for (int speed = 0; speed <= 2 * clock->params.reach; speed++) {
		float power = clock->power[speed] *
			      (1 - STEP_HANDICAP * abs(speed - clock->params.reach));

		power *= speed == clock->params.reach ? 1 : 1 - clock->params.doubt;
		if (power > most) {
			most = power;
			clock->speed = speed;
		}
	}
}

static float complex beat_at(const struct symbol_clock *clock, int64_t number)
{
	return clock->beats[(uint64_t)number % SYMBOL_CLOCK_HISTORY];
}

/*
 * Of @count beats from number @at on, going @way: each is turned once for each that follows it.
 * Four at a time, since each product of the sum waits for the last.
 */
static float complex turned_sum(const struct symbol_clock *clock, int64_t at, int64_t way,
				int64_t count, float complex turn)
{
	float complex twice = turn * turn, four_times = twice * twice, sum = 0;

	for (; count >= 4; count -= 4, at += 4 * way)
		sum = sum * four_times +
		      ((beat_at(clock, at) * turn + beat_at(clock, at + way)) * twice +
		       (beat_at(clock, at + 2 * way) * turn + beat_at(clock, at + 3 * way)));
	for (; count > 0; count--, at += way)
		sum = sum * turn + beat_at(clock, at);
	return sum;
}

/* The beat as it stands in the middle of stretch number @middle. */
static float complex mean_beat(const struct symbol_clock *clock, int64_t middle)
{
	int64_t first = MAX(middle - 2L * clock->params.memory, 0), last = clock->beat_count;
	float complex turn = clock->turn[clock->speed], back = conjf(turn);

	return turned_sum(clock, first, 1, middle - first + 1, turn) +
	       turned_sum(clock, last, -1, last - middle, back) * back;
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
