// SPDX-License-Identifier: GPL-2.0-or-later
/* A band-pass is the difference of two sincs, under a Hamming window. */
#include "core/math/filter.h"

#include "core/math/sine.h"

#define PI_Q12 12868
#define HAMMING_MEAN_Q15 17695
#define HAMMING_SWING_Q15 15073

/* The ideal low-pass's tap, in Q15, @halves half-samples from its middle. */
static int32_t sinc(int32_t hz, int32_t halves, uint32_t rate_hz)
{
	uint32_t step = fxb_phase_step(hz, rate_hz);

	if (!halves)
		return (int32_t)(step >> 16);
	return fxb_sin(step / 2 * (uint32_t)halves) * 8192 / (PI_Q12 * halves);
}

void fxb_filter_design(int16_t *taps, int32_t count, int32_t low_hz, int32_t high_hz,
		       uint32_t rate_hz)
{
	low_hz = fxb_max(low_hz, 0);
	high_hz = fxb_min(high_hz, (int32_t)rate_hz / 2);
	for (int32_t i = 0; i < count; i++) {
		int32_t halves = fxb_abs(2 * i - (count - 1));
		int32_t cosine = fxb_cos(FXB_HALF_TURN / (uint32_t)count * (uint32_t)halves);
		int32_t window = HAMMING_MEAN_Q15 + (HAMMING_SWING_Q15 * cosine >> 15);
		int32_t ideal = sinc(high_hz, halves, rate_hz) - sinc(low_hz, halves, rate_hz);

		taps[i] = (int16_t)((ideal * window + (1 << 15)) >> (30 - FXB_TAP_BITS));
	}
}
