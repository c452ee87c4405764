// SPDX-License-Identifier: GPL-2.0-or-later
/* Each tap is the frequency response summed as cosines: an inverse Fourier transform. */
#include "core/modem/bpsk_filter.h"

#include "core/math/sine.h"

#define SLICES 36 /* of the response */

void fxb_bpsk_filter(int16_t *taps, int reach, int32_t flat_hz, int32_t stop_hz, int32_t peak)
{
	uint32_t half_slice = fxb_phase_step(stop_hz, FXB_CLOCK_HZ) / (2 * SLICES);
	uint32_t roll_per_hz = FXB_QUARTER_TURN / (uint32_t)(stop_hz - flat_hz);
	int32_t response[SLICES], middle = 0;

	for (int k = 0; k < SLICES; k++) {
		int32_t beyond_hz = stop_hz * (2 * k + 1) / (2 * SLICES) - flat_hz;

		response[k] = fxb_cos(beyond_hz > 0 ? (uint32_t)beyond_hz * roll_per_hz : 0);
	}
	for (int t = 0; t <= reach; t++) {
		int32_t sum = 0;

		for (int k = 0; k < SLICES; k++)
			sum += response[k] * fxb_cos(half_slice * (uint32_t)((2 * k + 1) * t)) >> 6;
		sum >>= 14;
		if (!t)
			middle = sum;
		taps[reach - t] = taps[reach + t] = (int16_t)(sum * peak / middle);
	}
}

struct fxb_iq fxb_iq_turn_back(struct fxb_iq z, uint32_t phase)
{
	int32_t cos = fxb_cos(phase), sin = fxb_sin(phase);

	return (struct fxb_iq){ (z.i * cos + z.q * sin) >> 15, (z.q * cos - z.i * sin) >> 15 };
}
