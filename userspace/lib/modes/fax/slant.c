// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A frame, a grid or a margin runs down the whole picture, so at the right
 * slant the lines add up to the sharpest profile. Under a slant s, harmonic k
 * turns by k s from line to line: one FFT down each harmonic tries every slant.
 * The best few are then judged by the edges that really run all the way down.
 */
#include "modes/fax/rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"

#define PADDING 4
#define STEPS_A_CYCLE 8 /* of the highest harmonic, over the picture's height */

#define CANDIDATES 10
#define KEEP_SHARE 0.9 /* a peak is placed more finely than its edges can be weighed */

/* A straight edge loses much of its strength to this many steps; a curve does not. */
#define BLUR_STEPS 20
#define MAX_BLURRED 0.6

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

static double plausibility(const struct slant_search *search, double slant)
{
	double surprise = (slant - search->likeliest) / search->doubt;

	return 1 / (1 + surprise * surprise);
}

/* The slants of the highest peaks of sharpness. Returns their number. */
static size_t find_candidates(const struct rows *rows, const struct slant_search *search,
			      double step, double slants[CANDIDATES])
{
	long reach = ceil(search->range / step) + 1;
	float *sharpness = try_slants(rows, step, reach);
	float dull = quantile(sharpness, 2 * reach + 1, 0.25);
	double scores[CANDIDATES];
	size_t count = 0;

	for (long i = 1; i < 2 * reach; i++) {
		const float *near = sharpness + i;
		double slant = step * (i - reach + peak_offset(near[-1], near[0], near[1]));
		double score = (near[0] - dull) * plausibility(search, slant);
		size_t slot = 0;

		if (near[0] <= MAX(near[-1], near[1]))
			continue;
		for (size_t other = 1; other < count; other++)
			slot = scores[other] < scores[slot] ? other : slot;
		if (count < CANDIDATES)
			slot = count++;
		else if (score < scores[slot])
			continue;
		scores[slot] = score;
		slants[slot] = slant;
	}
	free(sharpness);
	return count;
}

static float edge_strength(const struct rows *rows, double slant)
{
	struct row edges = rows_edges(rows, 0, rows->layout->lines, slant);

	return row_match(&edges, &edges);
}

static double find_slant(const struct rows *rows, const struct slant_search *search)
{
	double step = 1.0 / (STEPS_A_CYCLE * ROW_HARMONICS * rows->layout->lines);
	double slants[CANDIDATES], best = 0, best_score, blurred;
	size_t count;

	/* So few lines cannot tell more than is known already. */
	if (step > search->doubt / 2)
		return 0;
	count = find_candidates(rows, search, step, slants);
	best_score = KEEP_SHARE * edge_strength(rows, 0) * plausibility(search, 0);
	for (size_t i = 0; i < count; i++) {
		double score = edge_strength(rows, slants[i]) * plausibility(search, slants[i]);

		if (score > best_score) {
			best_score = score;
			best = slants[i];
		}
	}
	blurred = fmax(edge_strength(rows, best - BLUR_STEPS * step),
		       edge_strength(rows, best + BLUR_STEPS * step));
	if (blurred < MAX_BLURRED * edge_strength(rows, best))
		return best;
	return fabs(search->likeliest) < search->range ? search->likeliest : 0;
}

void rows_unslant(struct rows *rows, const struct slant_search *search)
{
	double slant = find_slant(rows, search);

	for (size_t y = 0; y < rows->layout->lines; y++)
		rows_move(rows, y, slant * y);
	rows->layout->period *= 1 + slant;
}
