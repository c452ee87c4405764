/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An integer Fourier transform. */
#ifndef FXB_CORE_MATH_FFT_H
#define FXB_CORE_MATH_FFT_H

#include <stdint.h>

struct fxb_iq {
	int32_t i;
	int32_t q;
};

/* Where the transform wants the sample after the one that it wants at @place. The first is at 0. */
static inline uint32_t fxb_fft_next(uint32_t place, uint32_t size)
{
	uint32_t bit = size / 2;

	for (; place & bit; bit >>= 1)
		place ^= bit;
	return place | bit;
}

/* In place, and divided by @size, a power of two. No sample's length is over 2^15. */
void fxb_fft(struct fxb_iq *data, uint32_t size);

#endif
