/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keying counted out in ticks at some speed, for theories of its timing to be tried on. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_RHYTHM_H
#define FXB_MODES_TELEPRINTER_SEARCH_RHYTHM_H

#include <math.h>

#include "modes/teleprinter/search/keying.h"

#define RHYTHM_BIT 8 /* ticks */
#define RHYTHM_BITS 1000 /* the most that are judged, not counting long pauses */
#define RHYTHM_TICKS (RHYTHM_BITS * RHYTHM_BIT * 5 / 4)
#define RHYTHM_EDGES (2 * RHYTHM_BITS)

/* What a theory pays to take over from free keying, and to give way to it again. */
#define RHYTHM_ENTRY 4.0
#define RHYTHM_EXIT 2.0

/* Each array is by the tick that has just ended, and its place 0 is the start. */
struct rhythm {
	const struct keying *keying;
	size_t first_edge;
	size_t edge_count;
	bool faint[RHYTHM_EDGES]; /* the edge lies where there is no signal */

	double baud;
	int count;
	int edges[RHYTHM_EDGES];
	float bit[RHYTHM_TICKS]; /* half the odds of the upper tone, in the bit up to here */
	double upper
		[RHYTHM_TICKS]; /* the log likelihood of that tone all along; minus the lower's */
	double free[RHYTHM_TICKS]; /* and of keying with no clock at all */
	double path[RHYTHM_TICKS]; /* room for a theory's best score */
};

/* Picks the busiest stretch of @keying, and keeps the pointer. */
void rhythm_begin(struct rhythm *rhythm, const struct keying *keying);

/* @baud is within a tenth of the keying's. */
void rhythm_count(struct rhythm *rhythm, double baud);

/* The odds of random bits on a steady clock, against free keying. */
double rhythm_clock_odds(struct rhythm *rhythm);

/* log(exp(a) + exp(b)), to within 0.04. */
static inline float odds_of_either(float a, float b)
{
	float near = 1 - fabsf(a - b) / 4.2f;

	near = near > 0 ? near : 0;
	return (a > b ? a : b) + (float)M_LN2 * near * near * near;
}

#endif
