// SPDX-License-Identifier: GPL-2.0-or-later
/* A symmetric FIR, evaluated only where an output is wanted or an input is not zero. */
#include "core/card/audio_filter.h"

#include "core/math/filter.h"

#define TAPS (2 * FXB_FILTER_DELAY + 1)

_Static_assert(TAPS - 1 == FXB_BLOCK, "one block of history serves the filter");

/* Q15. Cut off at 6 kHz, with a Kaiser beta of 6. */
static const int16_t taps[TAPS] = { 0,	   -9,	 -21,  -24,  0,	   49,	 95,   89,   0,	    -150,
				    -270,  -239, 0,    366,  636,  550,	 0,    -831, -1461, -1308,
				    0,	   2355, 5117, 7340, 8192, 7340, 5117, 2355, 0,	    -1308,
				    -1461, -831, 0,    550,  636,  366,	 0,    -239, -270,  -150,
				    0,	   89,	 95,   49,   0,	   -24,	 -21,  -9,   0 };

void fxb_downsample(struct fxb_downsampler *filter, const int16_t in[FXB_BLOCK],
		    int16_t out[FXB_AUDIO_BLOCK])
{
	for (int i = 0; i < FXB_BLOCK; i++) {
		filter->line[i] = filter->line[FXB_BLOCK + i];
		filter->line[FXB_BLOCK + i] = in[i];
	}

	for (int n = 0; n < FXB_AUDIO_BLOCK; n++) {
		const int16_t *line = &filter->line[n * FXB_AUDIO_STEP];
		int32_t sum = taps[FXB_FILTER_DELAY] * line[FXB_FILTER_DELAY] + (1 << 14);

#pragma GCC unroll 24 /* the taps become constants, and the zeros among them vanish */
		for (int i = 0; i < FXB_FILTER_DELAY; i++)
			sum += taps[i] * (line[i] + line[TAPS - 1 - i]);
		out[n] = fxb_saturate(sum >> 15);
	}
}

void fxb_upsample(struct fxb_upsampler *filter, const int16_t in[FXB_AUDIO_BLOCK],
		  int16_t out[FXB_BLOCK])
{
	for (int i = 0; i < FXB_AUDIO_BLOCK; i++) {
		filter->line[i] = filter->line[FXB_AUDIO_BLOCK + i];
		filter->line[FXB_AUDIO_BLOCK + i] = in[i];
	}

	for (unsigned int n = 0; n < FXB_BLOCK; n++) {
		unsigned int newest = FXB_AUDIO_BLOCK + n / FXB_AUDIO_STEP;
		int32_t sum = 1 << 12;

		for (unsigned int i = n % FXB_AUDIO_STEP; i < TAPS; i += FXB_AUDIO_STEP)
			sum += taps[i] * filter->line[newest - i / FXB_AUDIO_STEP];
		out[n] = fxb_saturate(sum >> 13); /* a gain of 4 makes up for the zeros between */
	}
}
