/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A slice of real audio as complex samples at a lower rate, centred on 0 Hz. */
#ifndef FXB_DSP_BASEBAND_H
#define FXB_DSP_BASEBAND_H

#include <complex.h>
#include <stddef.h>

#include "dsp/fir.h"

#define BASEBAND_MAX_TAPS 2048 /* so no skirt is narrower than 1/560 of the input's rate */
#define BASEBAND_BLOCK 1024

struct baseband_params {
	double rate_hz; /* of the input */
	double center_hz;
	double pass_hz; /* flat this far to either side of the centre */
	double stop_hz; /* FIR_STOP_DB down from here on */
	unsigned int decimation;
};

/* It holds no pointers, and needs no freeing. */
struct baseband {
	double rate_hz;
	unsigned int decimation;
	size_t length;
	float lowpass[BASEBAND_MAX_TAPS];
	float taps[2 * BASEBAND_MAX_TAPS + FIR_LANES]; /* the real parts, then the imaginary */
	size_t first_tap; /* where no vector of them straddles two cache lines */
	double complex turn; /* of the oscillator, from one output to the next */

	double complex oscillator;
	float history[BASEBAND_MAX_TAPS + BASEBAND_BLOCK];
	size_t oldest; /* of the length - 1 samples there that are still needed */
	size_t due; /* inputs to be passed over before the one that gives an output */
};

void baseband_init(struct baseband *baseband, const struct baseband_params *params);

/* Forgets the input so far. */
void baseband_restart(struct baseband *baseband);

/* Moves the centre with no jump in phase. It costs about as much as ten outputs. */
void baseband_tune(struct baseband *baseband, double center_hz);

/*
 * Takes pieces of any size, and returns the number of samples in @out: at most
 * @count / decimation + 1. A sine of amplitude A gives a magnitude of A.
 */
size_t baseband_run(struct baseband *baseband, const float *in, size_t count, float complex *out);

/* Output n, from 0, is centred on input (n + 1) * decimation - 1 - delay. */
size_t baseband_delay(const struct baseband *baseband);

#endif
