/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Soft bits from two tones that fade, together or apart. */
#ifndef FXB_MODES_TELEPRINTER_LEVELS_H
#define FXB_MODES_TELEPRINTER_LEVELS_H

#include "modes/teleprinter/tones.h"

#define LEVEL_MODELS 4
#define LEVELS_MAX_BITS 64
#define ODDS_LIMIT 40.0f

/* Odds, here and in all these receivers, are natural logarithms; for a bit, of mark to space. */
struct soft_bit {
	struct tone_bit heard;
	float known; /* 1 for a stop bit, -1 for a start bit, or else 0 */
	float odds; /* the result, from what was heard alone */
};

static inline float soft_bit_odds(const struct soft_bit *bit)
{
	return bit->known ? bit->known * ODDS_LIMIT : bit->odds;
}

static inline enum tone soft_bit_tone(const struct soft_bit *bit)
{
	return soft_bit_odds(bit) > 0 ? MARK : SPACE;
}

struct level_mean {
	float sum[TONES];
	float weight[TONES];
};

struct levels {
	float keep[LEVEL_MODELS]; /* the weight of a bit relative to the next nearer one */
	struct level_mean past[LEVEL_MODELS];
	float error[LEVEL_MODELS]; /* the mean square of each model's misses */
	float noise; /* power in one filter */
	float power; /* of the bits in hand */
	unsigned int bits; /* seen, up to the length of the longest mean */
};

void levels_init(struct levels *levels, double baud);

/*
 * Finds the odds of the first @settle of @count successive bits, and takes
 * them into its past. The others are a look ahead, and will be given again.
 */
void levels_weigh(struct levels *levels, struct soft_bit *bits, size_t count, size_t settle);

#endif
