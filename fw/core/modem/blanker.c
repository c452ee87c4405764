// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A block holds a click if its peak is far above both the usual one and that of
 * a block soon after it; the start of a burst fails the second test. Samples
 * that stand out there give way to the last good one, as it dies away. Clipping
 * would leave them as strong as the signal.
 */
#include "core/modem/blanker.h"

#include "core/math/fixed.h"

#define CLICK_RATIO 2
#define RISE_SHIFT 3
#define DC_SHIFT 5

void fxb_blanker_init(struct fxb_blanker *blanker, unsigned int delay, unsigned int fall_shift)
{
	blanker->delay = delay;
	blanker->fall_shift = fall_shift;
}

static void store(struct fxb_blanker *blanker, const int16_t *block)
{
	int16_t high = INT16_MIN, low = INT16_MAX;

	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++) {
		high = block[i] > high ? block[i] : high;
		low = block[i] < low ? block[i] : low;
	}
	blanker->highs[blanker->newest] = high;
	blanker->lows[blanker->newest] = low;
	__builtin_memcpy(blanker->blocks[blanker->newest], block, sizeof(blanker->blocks[0]));
}

static int32_t peak_of(const struct fxb_blanker *blanker, unsigned int slot)
{
	return fxb_max(blanker->highs[slot] - (blanker->dc >> 8),
		       (blanker->dc >> 8) - blanker->lows[slot]);
}

static int32_t least_peak_after(const struct fxb_blanker *blanker, unsigned int oldest)
{
	int32_t least = INT32_MAX;

	for (unsigned int slot = 0; slot <= blanker->delay; slot++) {
		if (slot != oldest)
			least = fxb_min(least, peak_of(blanker, slot));
	}
	return least;
}

static void blank(const struct fxb_blanker *blanker, int16_t *block, int32_t limit)
{
	int32_t dc = blanker->dc >> 8, last = blanker->last;

	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++) {
		last = fxb_abs(block[i] - dc) > limit ? last + (dc - last) / 4 : block[i];
		block[i] = (int16_t)last;
	}
}

static void learn(struct fxb_blanker *blanker, unsigned int slot, int32_t peak)
{
	int32_t middle = (blanker->highs[slot] + blanker->lows[slot]) / 2 - (blanker->dc >> 8);
	int32_t rise = peak * 256 - blanker->level;

	blanker->dc += fxb_clamp(middle, -peak, peak) * (256 >> DC_SHIFT);
	blanker->level += rise >> (rise > 0 ? RISE_SHIFT : blanker->fall_shift);
}

const int16_t *fxb_blanker_run(struct fxb_blanker *blanker, int16_t block[FXB_RX_BLOCK])
{
	unsigned int oldest = blanker->newest < blanker->delay ? blanker->newest + 1 : 0;
	int32_t peak, usual = (blanker->level >> 8) + 1;

	store(blanker, block);
	blanker->newest = oldest;
	if (blanker->filled < blanker->delay) {
		blanker->filled++;
		return NULL;
	}

	__builtin_memcpy(block, blanker->blocks[oldest], sizeof(blanker->blocks[0]));
	peak = peak_of(blanker, oldest);
	if (peak > CLICK_RATIO * usual)
		usual = fxb_max(usual, least_peak_after(blanker, oldest));
	if (peak > CLICK_RATIO * usual) {
		blank(blanker, block, usual);
		peak = usual * 5 / 4;
	}
	learn(blanker, oldest, peak);
	blanker->last = block[FXB_RX_BLOCK - 1];
	return blanker->blocks[oldest];
}
