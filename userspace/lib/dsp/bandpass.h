/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A steep band-pass for real audio, whose cost does not depend on how narrow it is. */
#ifndef FXB_DSP_BANDPASS_H
#define FXB_DSP_BANDPASS_H

#include "dsp/fft.h"

#define BANDPASS_HOP 2048
#define BANDPASS_DELAY (BANDPASS_HOP * 3 / 2) /* samples */

/* It may be copied away and back. */
struct bandpass {
	struct fft *fft;
	float complex response[BANDPASS_HOP + 1];
	float in[2 * BANDPASS_HOP];
	float out[BANDPASS_HOP];
	size_t filled;
};

/* The gain is a half at each edge, and its skirts are 1/560 of the rate wide. -1: no memory. */
int bandpass_init(struct bandpass *bandpass, double low_hz, double high_hz, double rate_hz);
void bandpass_free(struct bandpass *bandpass);

/* @out may be @in. */
void bandpass_run(struct bandpass *bandpass, const float *in, float *out, size_t count);

#endif
