// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/math/fixed.h"

#define LOG_BITS 10
#define MILLIBELS_PER_OCTAVE 602

/* Squaring a number between 1 and 2 brings out the next bit of its logarithm. */
static int32_t log2_fixed(uint32_t x)
{
	int32_t log = 31;

	for (x += !x; !(x >> 31); x <<= 1)
		log--;
	x >>= 16;
	for (int i = 0; i < LOG_BITS; i++) {
		x = x * x >> 15;
		log = 2 * log + (int32_t)(x >> 16);
		x >>= x >> 16;
	}
	return log;
}

int32_t fxb_decibels(uint32_t amplitude, uint32_t reference)
{
	int32_t octaves = log2_fixed(amplitude) - log2_fixed(reference);

	return (octaves * MILLIBELS_PER_OCTAVE / 10 + (1 << (LOG_BITS - 1))) >> LOG_BITS;
}
