// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/amtor/ccir476.h"

#include <math.h>

#include "base/util.h"

#define RUNS 4

const uint8_t ccir476_words[SYMBOLS] = {
	0x6a, 0x56, 0x6c, 0x47, 0x5c, 0x4b, 0x4d, 0x4e, 0x78, 0x53, 0x55, 0x17,
	0x59, 0x1b, 0x1d, 0x1e, 0x74, 0x63, 0x65, 0x27, 0x69, 0x2b, 0x2d, 0x2e,
	0x71, 0x72, 0x35, 0x36, 0x39, 0x3a, 0x3c, 0x5a, 0x0f, 0x33, 0x66,
};

/* Unrolled, the table turns into plain additions. */
void ccir476_marks(const float bits[restrict WORD_BITS], float sums[restrict SYMBOLS])
{
#pragma GCC unroll 35
	for (int symbol = 0; symbol < SYMBOLS; symbol++) {
		float sum = 0;

#pragma GCC unroll 7
		for (int bit = 0; bit < WORD_BITS; bit++)
			if (ccir476_words[symbol] >> bit & 1)
				sum += bits[bit];
		sums[symbol] = sum;
	}
}

/* In four runs side by side, since each comparison waits for the one before it. */
static float highest(const float *odds, int count)
{
	float best[RUNS] = { -INFINITY, -INFINITY, -INFINITY, -INFINITY };
	int i = 0;

	for (; i + RUNS <= count; i += RUNS)
		for (int run = 0; run < RUNS; run++)
			best[run] = MAX(best[run], odds[i + run]);
	for (; i < count; i++)
		best[0] = MAX(best[0], odds[i]);
	return MAX(MAX(best[0], best[1]), MAX(best[2], best[3]));
}

uint8_t ccir476_likeliest(const float odds[SYMBOLS])
{
	float best = highest(odds, SYMBOLS);
	uint8_t symbol = 0;

	while (symbol < SYMBOLS - 1 && odds[symbol] < best)
		symbol++;
	return symbol;
}

float ccir476_margin(const float odds[SYMBOLS], uint8_t symbol)
{
	float before = highest(odds, symbol),
	      after = highest(odds + symbol + 1, SYMBOLS - symbol - 1);

	return odds[symbol] - MAX(before, after);
}
