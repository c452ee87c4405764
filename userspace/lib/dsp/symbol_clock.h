/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds where the symbols of a synchronous signal end. Times are ticks, and the first is 1. */
#ifndef FXB_DSP_SYMBOL_CLOCK_H
#define FXB_DSP_SYMBOL_CLOCK_H

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>

#define SYMBOL_CLOCK_MAX_TICKS 32
#define SYMBOL_CLOCK_MAX_REACH 20
#define SYMBOL_CLOCK_HISTORY 256 /* symbols: more than twice the memory, and the look ahead */

struct symbol_clock_params {
	int ticks; /* in a symbol */
	int reach; /* how far off speed it may be, in steps of 0.1% */
	int memory; /* a time constant, in symbols */
	int ahead; /* symbols that it waits for */
	bool levelled; /* a crash of static counts as a good symbol; so would the noise in a gap */
	float doubt; /* the share of its power that any speed but the nominal forfeits */
};

/* It holds no pointers. */
struct symbol_clock {
	struct symbol_clock_params params;
	float complex dial[SYMBOL_CLOCK_MAX_TICKS];
	float complex turn[2 * SYMBOL_CLOCK_MAX_REACH + 1]; /* in a symbol, as the memory fades */

	float strengths[SYMBOL_CLOCK_MAX_TICKS]; /* since the last beat */
	int filled;
	float level;
	int64_t beat_count;
	float complex beats[SYMBOL_CLOCK_HISTORY];
	float complex ringing[2 * SYMBOL_CLOCK_MAX_REACH + 1];
	float power[2 * SYMBOL_CLOCK_MAX_REACH + 1];
	int speed; /* the one with the most power */
	double last; /* the end of the last symbol given */
};

void symbol_clock_init(struct symbol_clock *clock, struct symbol_clock_params params);
void symbol_clock_set_memory(struct symbol_clock *clock, int memory);

/* For each tick: how much a matched filter holds, which is most where a symbol ends. */
void symbol_clock_put(struct symbol_clock *clock, float strength);

/* The end of the next symbol, or 0 if it is too soon to tell. With @all it looks no way ahead. */
double symbol_clock_next(struct symbol_clock *clock, bool all);

/* As measured: 1 is the nominal speed. */
double symbol_clock_speed(const struct symbol_clock *clock);

#endif
