/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fourier transforms with their buffers. Nothing else plans one. */
#ifndef FXB_DSP_FFT_H
#define FXB_DSP_FFT_H

#include <complex.h>
#include <stddef.h>

/* The buffers start as zeros. Only the way back to real samples spoils its input. */
struct fft {
	union {
		float *real;
		float complex *samples;
	};
	float complex *bins; /* from 0 Hz: @size of them, or @size / 2 + 1 for real samples */
	size_t points; /* of the complex transform that does the work */
	float complex *turns; /* NULL unless the samples are real */
	struct fftwf_plan_s *forward, *backward;
	max_align_t room[];
};

/* In any thread. NULL if there is no memory; but FFTW aborts if its own tables find none. */
struct fft *fft_create_real(size_t size); /* a multiple of 8 */
struct fft *fft_create_complex(size_t size);
void fft_destroy(struct fft *fft);

/* There and back multiplies by the size. */
void fft_forward(const struct fft *fft);
void fft_backward(struct fft *fft);

#endif
