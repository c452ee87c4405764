/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds bit timing from the signal on both sides of each bit, and so has no lock to lose. */
#ifndef FXB_CORE_MODEM_BIT_CLOCK_H
#define FXB_CORE_MODEM_BIT_CLOCK_H

#include "core/modem/speeds.h"

#define FXB_CLOCK_SPAN_MAX 64
#define FXB_CLOCK_UNITS 16
#define FXB_BIT 256 /* times are in these parts of a bit */

/* Two running sums, one of the other. */
struct fxb_clock_window {
	int16_t first[FXB_CLOCK_SPAN_MAX][2];
	int16_t second[FXB_CLOCK_SPAN_MAX][2];
	int32_t first_sum[2];
	int32_t second_sum[2];
};

/* Lets a clock follow senders that are off speed. All zeros is the initial state. */
struct fxb_clock_reach {
	uint32_t bits;
	struct fxb_speeds speeds;
	struct fxb_clock_window windows[FXB_SPEEDS - 1];
};

struct fxb_bit_clock {
	unsigned int span;
	int32_t period;
	unsigned int at;
	struct fxb_clock_window window;
	int32_t next; /* the next instant, from the start of the period in mid-window */
	int32_t peak;
	int32_t level;
};

/* A period is @bits long. The window reaches @span periods each way. */
void fxb_bit_clock_init(struct fxb_bit_clock *clock, unsigned int span, unsigned int bits);

/*
 * Call these two once a period. The first takes the signal's size, and returns what
 * to divide by to make its recent size FXB_CLOCK_UNITS, lest loud noise outvote a quiet burst.
 * The second takes the period's component at the baud rate of the square of something on that
 * scale that peaks at the best instants; its angle is the peak's delay.
 */
int32_t fxb_bit_clock_unit(struct fxb_bit_clock *clock, int32_t size);
void fxb_bit_clock_put(struct fxb_bit_clock *clock, int32_t re, int32_t im);

/* In place of the second, for a period of several bits. */
void fxb_bit_clock_put_reaching(struct fxb_bit_clock *clock, struct fxb_clock_reach *reach,
				int32_t re, int32_t im);

/*
 * Then call this until it returns 0. Otherwise it gives an instant, as the time before the end
 * of the last period. That is about span periods.
 */
int32_t fxb_bit_clock_next(struct fxb_bit_clock *clock);

#endif
