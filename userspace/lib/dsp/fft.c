// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FFTW's plans are estimated, not timed, so that every run rounds alike.
 *
 * Real samples go in by pairs, as half as many complex ones, and the spectra of
 * the even and the odd samples are then told apart by their symmetry. FFTW's own
 * real transforms take 50 times as long to estimate, and twice as long to run.
 */
#include "dsp/fft.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

/* Two complex numbers, since no compiler makes vectors of a loop that runs both ways. */
typedef float two
	__attribute__((vector_size(2 * sizeof(float complex)), aligned(sizeof(float)), may_alias));

static struct fft *create(size_t points, size_t bins, size_t turns)
{
	struct fft *fft = calloc(1, sizeof(*fft) + (points + bins + turns) * sizeof(float complex));

	if (!fft)
		return NULL;
	fft->points = points;
	fft->samples = (float complex *)fft->room;
	fft->bins = fft->samples + points;
	fft->turns = turns ? fft->bins + bins : NULL;
	fftwf_make_planner_thread_safe();
	fft->forward = fftwf_plan_dft_1d((int)points, fft->samples, fft->bins, FFTW_FORWARD,
					 FFTW_ESTIMATE);
	return fft;
}

struct fft *fft_create_real(size_t size)
{
	struct fft *fft = create(size / 2, size / 2 + 1, size / 4);
	double complex step = cexp(-2 * M_PI * I / (double)size), turn = -I;

	for (size_t i = 0; fft && i < size / 4; i++, turn *= step)
		fft->turns[i] = (float complex)turn;
	return fft;
}

struct fft *fft_create_complex(size_t size)
{
	return create(size, size, 0);
}

void fft_destroy(struct fft *fft)
{
	if (!fft)
		return;
	fftwf_destroy_plan(fft->forward);
	fftwf_destroy_plan(fft->backward);
	free(fft);
}

/* In the other order, and conjugated. */
static two mirrored(two z)
{
	return (two){ z[2], z[3], z[0], z[1] } * (two){ 1, -1, 1, -1 };
}

/* Between the spectrum of the pairs and that of the real samples. @way is 1, or -1 for back. */
static void mix_with_mirror(const struct fft *fft, float way, float gain)
{
	float complex *low = fft->bins, *high = low + fft->points - 1;
	const float complex *turns = fft->turns;

	for (; low < high; low += 2, high -= 2, turns += 2) {
		two own = *(two *)low, mirror = mirrored(*(two *)high), turn = *(const two *)turns;
		two even = own + mirror, odd = own - mirror;

		odd = odd * (two){ turn[0], turn[0], turn[2], turn[2] } +
		      (two){ odd[1], odd[0], odd[3], odd[2] } * (two){ -way, way, -way, way } *
			      (two){ turn[1], turn[1], turn[3], turn[3] };
		*(two *)low = gain * (even + odd);
		*(two *)high = mirrored(gain * (even - odd));
	}
	*low = 2 * gain * conjf(*low);
}

void fft_forward(const struct fft *fft)
{
	fftwf_execute(fft->forward);
	if (!fft->turns)
		return;
	fft->bins[fft->points] = fft->bins[0];
	mix_with_mirror(fft, 1, 0.5f);
}

/* Few go back, so that is planned only when it is wanted. */
void fft_backward(struct fft *fft)
{
	if (!fft->backward)
		fft->backward = fftwf_plan_dft_1d((int)fft->points, fft->bins, fft->samples,
						  FFTW_BACKWARD, FFTW_ESTIMATE);
	if (fft->turns) {
		fft->bins[0] = crealf(fft->bins[0]);
		fft->bins[fft->points] = crealf(fft->bins[fft->points]);
		mix_with_mirror(fft, -1, 1);
	}
	fftwf_execute(fft->backward);
}
