// SPDX-License-Identifier: GPL-2.0-or-later
/* Radix 2, halving at each stage so that nothing grows. */
#include "core/math/fft.h"

#include "core/math/sine.h"

void fxb_fft(struct fxb_iq *data, uint32_t size)
{
	for (uint32_t span = 1, step = FXB_HALF_TURN; span < size; span *= 2, step /= 2) {
		for (uint32_t k = 0; k < span; k++) {
			int32_t cos = fxb_cos(k * step), sin = fxb_sin(k * step);

			for (uint32_t n = k; n < size; n += 2 * span) {
				struct fxb_iq *a = &data[n], *b = a + span;
				int32_t i = (b->i * cos + b->q * sin) >> 15;
				int32_t q = (b->q * cos - b->i * sin) >> 15;

				*b = (struct fxb_iq){ (a->i - i) >> 1, (a->q - q) >> 1 };
				*a = (struct fxb_iq){ (a->i + i) >> 1, (a->q + q) >> 1 };
			}
		}
	}
}
