/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Integer arithmetic for a processor with a 32-bit multiplier and little else. */
#ifndef FXB_CORE_MATH_FIXED_H
#define FXB_CORE_MATH_FIXED_H

#include <stdint.h>

static inline int32_t fxb_abs(int32_t x)
{
	return x < 0 ? -x : x;
}

static inline int32_t fxb_min(int32_t a, int32_t b)
{
	return a < b ? a : b;
}

static inline int32_t fxb_max(int32_t a, int32_t b)
{
	return a > b ? a : b;
}

static inline int32_t fxb_clamp(int32_t x, int32_t low, int32_t high)
{
	return fxb_min(fxb_max(x, low), high);
}

/* One step of a decay whose time constant is 2^@shift steps. */
static inline int32_t fxb_leak(int32_t x, unsigned int shift)
{
	return x - (x >> shift);
}

static inline uint32_t fxb_count_ones(uint32_t x)
{
	x -= (x >> 1) & 0x55555555;
	x = (x & 0x33333333) + ((x >> 2) & 0x33333333);
	return (((x + (x >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24;
}

/* The length of @x + j @y, to 1.2%, as the greater of two straight lines. Up to 2^23. */
static inline int32_t fxb_magnitude(int32_t x, int32_t y)
{
	int32_t big = fxb_max(fxb_abs(x), fxb_abs(y)), small = fxb_min(fxb_abs(x), fxb_abs(y));

	return fxb_max(big * 127 + small * 25, big * 107 + small * 72) >> 7;
}

/* The ratio of two amplitudes in tenths of a decibel. 0 counts as 1. */
int32_t fxb_decibels(uint32_t amplitude, uint32_t reference);

#endif
