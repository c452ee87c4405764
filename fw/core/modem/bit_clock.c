// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The spectral line at the baud rate is averaged under a triangular window.
 * As the window is centred on the bit that it times, a sender's clock error
 * leaves no lag, and the first bits of a burst are timed by those that follow.
 */
#include "core/modem/bit_clock.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define LEVEL_SHIFT 3
#define MAX_PART (INT16_MAX / FXB_CLOCK_SPAN_MAX)
#define PEAK_INTERVAL (4 * FXB_BIT)
#define MAX_SLEW (FXB_BIT / 8)
#define NOMINAL_FAVOUR 11

void fxb_bit_clock_init(struct fxb_bit_clock *clock, unsigned int span, unsigned int bits)
{
	__builtin_memset(clock, 0, sizeof(*clock));
	clock->span = span;
	clock->period = (int32_t)bits * FXB_BIT;
	clock->next = clock->period;
}

int32_t fxb_bit_clock_unit(struct fxb_bit_clock *clock, int32_t size)
{
	clock->level = fxb_max(clock->level + ((size - clock->level) >> LEVEL_SHIFT), size / 4);
	return clock->level / FXB_CLOCK_UNITS + 1;
}

static inline struct fxb_iq average(struct fxb_clock_window *window, unsigned int at,
				    struct fxb_iq part)
{
	const int32_t line[2] = { part.i, part.q };

	for (unsigned int i = 0; i < 2; i++) {
		window->first_sum[i] += line[i] - window->first[at][i];
		window->first[at][i] = (int16_t)line[i];
		window->second_sum[i] += window->first_sum[i] - window->second[at][i];
		window->second[at][i] = (int16_t)window->first_sum[i];
	}
	return (struct fxb_iq){ window->second_sum[0], window->second_sum[1] };
}

static struct fxb_iq part_of(int32_t re, int32_t im)
{
	return (struct fxb_iq){ fxb_clamp(re >> 2, -MAX_PART, MAX_PART),
				fxb_clamp(im >> 2, -MAX_PART, MAX_PART) };
}

static void end_period(struct fxb_bit_clock *clock)
{
	clock->at = clock->at + 1 < clock->span ? clock->at + 1 : 0;
	clock->next -= clock->period;
}

void fxb_bit_clock_put(struct fxb_bit_clock *clock, int32_t re, int32_t im)
{
	struct fxb_iq line = average(&clock->window, clock->at, part_of(re, im));

	if (clock->at * (unsigned int)clock->period % PEAK_INTERVAL == 0)
		clock->peak = fxb_atan2(line.q, line.i) >> 24;
	end_period(clock);
}

void fxb_bit_clock_put_reaching(struct fxb_bit_clock *clock, struct fxb_clock_reach *reach,
				int32_t re, int32_t im)
{
	uint32_t bits = (uint32_t)clock->period / FXB_BIT, gained;
	struct fxb_iq part = part_of(re, im), lines[FXB_SPEEDS];
	unsigned int speed;

	reach->bits += bits;
	lines[0] = average(&clock->window, clock->at, part);
	for (speed = 1; speed < FXB_SPEEDS; speed++)
		lines[speed] = average(&reach->windows[speed - 1], clock->at,
				       fxb_speed_undo(part, speed, reach->bits));
	speed = fxb_speeds_choose(&reach->speeds, lines, NOMINAL_FAVOUR);
	gained = fxb_speed_phase(speed, 2 * (reach->bits - (clock->span - 1) * bits));
	clock->peak = (int32_t)((uint32_t)fxb_atan2(lines[speed].q, lines[speed].i) + gained) >> 24;
	end_period(clock);
}

int32_t fxb_bit_clock_next(struct fxb_bit_clock *clock)
{
	int32_t instant;

	if (clock->next >= clock->period)
		return 0;
	instant = clock->next + fxb_clamp((int8_t)(clock->peak - clock->next), -MAX_SLEW, MAX_SLEW);
	clock->next = instant + FXB_BIT;
	return (int32_t)clock->span * clock->period - instant;
}
