/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One clean channel out of several. */
#ifndef FXB_IO_MONO_H
#define FXB_IO_MONO_H

#include <stddef.h>

#include "io/source.h"

#define MONO_MAX_CHANNELS 16
#define MONO_LAGS 6

struct mono_channel {
	float dc;
	float dc_error; /* summed over this run */
	float sum; /* of the samples in this step */
	float past[MONO_LAGS]; /* newest first */
	double correlation[MONO_LAGS];
	double chance; /* the variance of each of those, if it is hiss */
};

struct mono {
	unsigned int channels;
	unsigned int chosen;
	bool automatic;
	unsigned int until_dc; /* samples */
	unsigned int dc_span; /* runs */
	unsigned int seen; /* up to dc_span */
	unsigned int step; /* samples that are judged as one */
	unsigned int until_step;
	unsigned int until_choice; /* steps */
	double memory;
	struct mono_channel channel[MONO_MAX_CHANNELS];
};

void mono_init(struct mono *mono, unsigned int channels, enum audio_channel wanted,
	       unsigned int rate_hz);

/* Takes @count interleaved frames, and leaves @count samples at their start. */
void mono_run(struct mono *mono, float *frames, size_t count);

#endif
