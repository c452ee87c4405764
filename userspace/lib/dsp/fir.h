/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Low-pass filter design, and the inner product that runs such a filter. */
#ifndef FXB_DSP_FIR_H
#define FXB_DSP_FIR_H

#include <complex.h>
#include <stddef.h>

#define FIR_STOP_DB 60
#define FIR_LANES ((size_t)8)

/* The odd number of taps that falls by FIR_STOP_DB within @transition_hz. */
size_t fir_length(double transition_hz, double rate_hz);

/* The gain is 1 at 0 Hz and a half at @cutoff_hz, the middle of the transition. */
void fir_lowpass(float *taps, size_t count, double cutoff_hz, double rate_hz);

/* The same two for another depth, of 50 dB or more. */
size_t fir_length_for(double stop_db, double transition_hz, double rate_hz);
void fir_lowpass_for(double stop_db, float *taps, size_t count, double cutoff_hz, double rate_hz);

float fir_dot(const float *taps, const float *samples, size_t count);

/* Complex taps for real samples. Zeros follow both parts, up to fir_padded(@length). */
struct fir_complex {
	const float *real, *imaginary;
	size_t length;
	size_t step; /* samples from one output to the next */
};

static inline size_t fir_padded(size_t length)
{
	return (length + FIR_LANES - 1) / FIR_LANES * FIR_LANES;
}

/* Makes @count outputs, of which each reads fir_padded() samples. */
void fir_complex_run(const struct fir_complex *fir, const float *samples, size_t count,
		     float complex *out);

#endif
