// SPDX-License-Identifier: GPL-2.0-or-later
/* FFTW's plans are estimated, not timed, so that every run rounds alike. */
#include "dsp/fft.h"

#include <fftw3.h>
#include <stdlib.h>

static struct fft *allocate(size_t size)
{
	struct fft *fft = calloc(1, sizeof(*fft) + 2 * size * sizeof(float complex));

	if (!fft)
		return NULL;
	fft->samples = (float complex *)fft->room;
	fft->bins = fft->samples + size;
	fftwf_make_planner_thread_safe();
	return fft;
}

struct fft *fft_create_real(size_t size)
{
	struct fft *fft = allocate(size);

	if (!fft)
		return NULL;
	fft->forward = fftwf_plan_dft_r2c_1d((int)size, fft->real, fft->bins, FFTW_ESTIMATE);
	fft->is_real = true;
	return fft;
}

struct fft *fft_create_complex(size_t size)
{
	struct fft *fft = allocate(size);

	if (!fft)
		return NULL;
	fft->forward =
		fftwf_plan_dft_1d((int)size, fft->samples, fft->bins, FFTW_FORWARD, FFTW_ESTIMATE);
	return fft;
}

void fft_destroy(struct fft *fft)
{
	if (!fft)
		return;
	fftwf_destroy_plan(fft->forward);
	fftwf_destroy_plan(fft->backward);
	free(fft);
}

void fft_forward(const struct fft *fft)
{
	fftwf_execute(fft->forward);
}

/* Few go back, and a plan costs as much as hundreds of transforms. */
void fft_backward(struct fft *fft)
{
	int size = (int)(fft->bins - fft->samples);

	if (!fft->backward && fft->is_real)
		fft->backward = fftwf_plan_dft_c2r_1d(size, fft->bins, fft->real, FFTW_ESTIMATE);
	else if (!fft->backward)
		fft->backward = fftwf_plan_dft_1d(size, fft->bins, fft->samples, FFTW_BACKWARD,
						  FFTW_ESTIMATE);
	fftwf_execute(fft->backward);
}
