/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Between the card's 48 kHz and the host's 12 kHz. Both ways use one
 * Kaiser-windowed sinc of 49 taps, flat to 4 kHz and 60 dB down from 8 kHz.
 */
#ifndef FXB_CORE_CARD_AUDIO_FILTER_H
#define FXB_CORE_CARD_AUDIO_FILTER_H

#include "core/link/wire.h"

#define FXB_AUDIO_BLOCK (FXB_BLOCK / FXB_AUDIO_STEP)
#define FXB_FILTER_DELAY 24 /* ticks */

/* Each holds the last block and the present one. All zero is the initial state. */
struct fxb_downsampler {
	int16_t line[2 * FXB_BLOCK];
};

struct fxb_upsampler {
	int16_t line[2 * FXB_AUDIO_BLOCK];
};

void fxb_downsample(struct fxb_downsampler *filter, const int16_t in[FXB_BLOCK],
		    int16_t out[FXB_AUDIO_BLOCK]);
void fxb_upsample(struct fxb_upsampler *filter, const int16_t in[FXB_AUDIO_BLOCK],
		  int16_t out[FXB_BLOCK]);

#endif
