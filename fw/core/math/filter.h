/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Integer FIR filters. */
#ifndef FXB_CORE_MATH_FILTER_H
#define FXB_CORE_MATH_FILTER_H

#include "core/math/fixed.h"

#define FXB_TAP_BITS 14 /* a tap of 1 << this is a gain of 1 */

/* The gain is a half at each edge. With @low_hz at 0 or under, it is a low-pass. */
void fxb_filter_design(int16_t *taps, int32_t count, int32_t low_hz, int32_t high_hz,
		       uint32_t rate_hz);

static inline int16_t fxb_saturate(int32_t x)
{
	return (int16_t)fxb_clamp(x, INT16_MIN, INT16_MAX);
}

static inline int32_t fxb_dot(const int16_t *taps, const int16_t *samples, int32_t count)
{
	int32_t sum = 0;

#pragma GCC unroll 4
	for (int32_t i = 0; i < count; i++)
		sum += taps[i] * samples[i];
	return sum;
}

static inline int32_t fxb_filter(const int16_t *taps, const int16_t *samples, int32_t count)
{
	return (fxb_dot(taps, samples, count) + (1 << (FXB_TAP_BITS - 1))) >> FXB_TAP_BITS;
}

/* Drops the oldest @count of the @size samples at @history, and returns the room at its end. */
static inline int16_t *fxb_history_shift(int16_t *history, int32_t size, int32_t count)
{
	__builtin_memmove(history, history + count, (uint32_t)(size - count) * sizeof(*history));
	return history + size - count;
}

#endif
