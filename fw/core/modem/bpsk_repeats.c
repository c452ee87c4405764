// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A meteor-scatter station sends one frame over and over, and a trail opens
 * at any point in it. Autocorrelation gives the period. Adding the symbols a
 * period apart then joins the end of one copy to the start of the next, and
 * lets weak copies help each other. NRZI may invert every other copy, which the
 * sign of the correlation shows.
 */
#include "core/modem/bpsk_repeats.h"

#include "core/math/fixed.h"

#define MEMORY_SHIFT 9 /* 512 symbols */
#define PERIODS (FXB_BPSK_LONGEST_PERIOD - FXB_BPSK_SHORTEST_PERIOD + 1)
#define PEAK_OVER_MEAN 3
#define FLAG_SYMBOLS 9 /* with the one that NRZI compares it to */

static int32_t soft_ago(const struct fxb_bpsk_repeats *repeats, uint32_t ago)
{
	return repeats->soft[(repeats->count + ago) % FXB_BPSK_REPEAT_RING];
}

void fxb_bpsk_repeats_put(struct fxb_bpsk_repeats *repeats, int8_t soft)
{
	int32_t *restrict likeness = repeats->likeness;
	uint32_t at = --repeats->count % FXB_BPSK_REPEAT_RING;
	const int8_t *restrict earlier = repeats->soft + at;
	int16_t scaled = (int16_t)(soft * 16);

	repeats->soft[at] = repeats->soft[at + FXB_BPSK_REPEAT_RING] = soft;
#pragma GCC unroll 4
	for (uint32_t lag = FXB_BPSK_SHORTEST_PERIOD; lag <= FXB_BPSK_LONGEST_PERIOD; lag++)
		likeness[lag] += scaled * earlier[lag] - (likeness[lag] >> MEMORY_SHIFT);
}

/* 0 if none stands out. */
static uint32_t find_period(const int32_t *likeness)
{
	uint32_t best = FXB_BPSK_SHORTEST_PERIOD;
	int32_t sum = 0;

	for (uint32_t lag = best; lag <= FXB_BPSK_LONGEST_PERIOD; lag++) {
		sum += fxb_abs(likeness[lag]) >> MEMORY_SHIFT;
		if (fxb_abs(likeness[lag]) > fxb_abs(likeness[best]))
			best = lag;
	}
	return fxb_abs(likeness[best]) >> MEMORY_SHIFT > sum / PERIODS * PEAK_OVER_MEAN ? best : 0;
}

static unsigned int folded_level(const struct fxb_bpsk_repeats *repeats, uint32_t ago,
				 uint32_t period, bool inverts)
{
	int32_t sum = 0, sign = 1;

	for (; ago < FXB_BPSK_REPEAT_RING; ago += period) {
		sum += sign * soft_ago(repeats, ago);
		sign = inverts ? -sign : sign;
	}
	return sum > 0;
}

bool fxb_bpsk_repeats_combine(struct fxb_bpsk_repeats *repeats)
{
	uint32_t period = find_period(repeats->likeness), nrzi = 0, ago = 0, inverted = 0;
	bool inverts = repeats->likeness[period] < 0;

	if (!period)
		return false;

	/* Twice round holds a whole frame, wherever it starts. */
	repeats->deframer.open = false;
	for (uint32_t n = 0; n < 2 * period + FLAG_SYMBOLS; n++) {
		unsigned int level;

		if (!ago) {
			ago = period;
			inverted ^= inverts;
		}
		level = folded_level(repeats, --ago, period, inverts) ^ inverted;
		if (fxb_deframer_put(&repeats->deframer, fxb_nrzi_decode(&nrzi, level)) ==
		    FXB_HDLC_FRAME)
			return true;
	}
	return false;
}
