/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A slice of real audio as complex samples at a lower rate, centred on 0 Hz. */
#ifndef FXB_DSP_BASEBAND_H
#define FXB_DSP_BASEBAND_H

#include <complex.h>
#include <stddef.h>

struct baseband_params {
	double rate_hz; /* of the input */
	double center_hz;
	double pass_hz; /* flat this far to either side of the centre */
	double stop_hz; /* FIR_STOP_DB down from here on */
	unsigned int decimation;
};

struct baseband;

struct baseband *baseband_create(const struct baseband_params *params);
void baseband_destroy(struct baseband *baseband);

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
