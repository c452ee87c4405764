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

void fxb_bit_clock_put(struct fxb_bit_clock *clock, int32_t re, int32_t im)
{
	const int32_t line[2] = { re, im };
	unsigned int at = clock->at;

	for (unsigned int i = 0; i < 2; i++) {
		int32_t part = fxb_clamp(line[i] >> 2, -MAX_PART, MAX_PART);

		clock->first_sum[i] += part - clock->first[at][i];
		clock->first[at][i] = (int16_t)part;
		clock->second_sum[i] += clock->first_sum[i] - clock->second[at][i];
		clock->second[at][i] = (int16_t)clock->first_sum[i];
	}
	clock->at = at + 1 < clock->span ? at + 1 : 0;
	if (at * (unsigned int)clock->period % PEAK_INTERVAL == 0)
		clock->peak = fxb_atan2(clock->second_sum[1], clock->second_sum[0]) >> 24;
	clock->next -= clock->period;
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
