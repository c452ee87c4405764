// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A frame, a grid or a margin runs down the whole picture, so at the right
 * slant the lines add up to the sharpest profile. Under a slant s, harmonic k
 * turns by k s from line to line: one FFT down each harmonic tries every slant.
 */
#include "modes/fax/rows.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"

#define PADDING 4
#define STEPS_A_CYCLE 8 /* of the highest harmonic, over the picture's height */

/* A straight edge loses much of its sharpness to this many steps; a curve does not. */
#define BLUR_STEPS 12
#define MAX_BLURRED 0.85

/* Gives sharpness[i] for a slant of (i - @reach) * @step. The caller frees it. */
static float *try_slants(const struct rows *rows, double step, long reach)
{
	float *sharpness = xcalloc(2 * reach + 1, sizeof(*sharpness));
	size_t lines = rows->layout->lines, size = 1;
	float complex *column, *spectrum;
	fftwf_plan plan;

	while (size < PADDING * lines)
		size *= 2;
	column = xcalloc(size, sizeof(*column));
	spectrum = xcalloc(size, sizeof(*spectrum));
	plan = fftwf_plan_dft_1d(size, column, spectrum, FFTW_BACKWARD, FFTW_ESTIMATE);

	for (int k = 1; k < ROW_HARMONICS; k++) {
		double bins_a_step = k * step * size;
		double bin = 0.5 + size - fmod(reach * bins_a_step, size);

		for (size_t y = 0; y < lines; y++)
			column[y] = rows->row[y].harmonic[k];
		fftwf_execute(plan);
		for (long i = 0; i <= 2 * reach; i++) {
			float complex sum = spectrum[(long)(bin + i * bins_a_step) & (size - 1)];

			sharpness[i] += crealf(sum * conjf(sum));
		}
	}
	fftwf_destroy_plan(plan);
	free(column);
	free(spectrum);
	return sharpness;
}

static double find_slant(const struct rows *rows, const struct slant_search *search)
{
	double step = 1.0 / (STEPS_A_CYCLE * ROW_HARMONICS * rows->layout->lines);
	long range = ceil(search->range / step), best = 0;
	float *all = try_slants(rows, step, range + BLUR_STEPS);
	const float *sharpness = all + range + BLUR_STEPS;
	double best_score = 0, slant = 0, blurred;

	for (long i = -range; i <= range; i++) {
		double score =
			sharpness[i] / (1 + pow((i * step - search->likeliest) / search->doubt, 2));

		if (score > best_score && sharpness[i] >= MAX(sharpness[i - 1], sharpness[i + 1])) {
			best_score = score;
			best = i;
		}
	}
	blurred = MAX(sharpness[best - BLUR_STEPS], sharpness[best + BLUR_STEPS]);
	if (best_score > 0 && (!search->needs_edge || blurred < MAX_BLURRED * sharpness[best]))
		slant = step * (best + peak_offset(sharpness[best - 1], sharpness[best],
						   sharpness[best + 1]));
	free(all);
	return slant;
}

void rows_unslant(struct rows *rows, const struct slant_search *search)
{
	double slant = find_slant(rows, search);

	for (size_t y = 0; y < rows->layout->lines; y++)
		rows_move(rows, y, slant * y);
	rows->layout->period *= 1 + slant;
}
