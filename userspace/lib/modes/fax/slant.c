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

#include "dsp/peaks.h"
#include "dsp/statistics.h"

#define PADDING 4
#define STEPS_A_CYCLE 8 /* of the highest harmonic, over the picture's height */

#define CANDIDATES 10
#define KEEP_SHARE 0.9 /* a peak is placed more finely than its edges can be weighed */

/* A straight edge loses much of its strength to this many steps; a curve does not. */
#define BLUR_STEPS 20
#define MAX_BLURRED 0.6

struct sweep {
	const struct slant_search *search;
	double step; /* of slant */
	int reach; /* steps to either side */
	float *sharpness; /* for each, from the lowest slant */
	float dull;
};

/* False if there is no memory. */
static bool try_slants(const struct rows *rows, const struct sweep *sweep)
{
	size_t lines = rows->layout->lines, size = 1;
	struct fft *column;

	while (size < PADDING * lines)
		size *= 2;
	column = fft_create_complex(size);
	if (!column)
		return false;

	for (int k = 1; k < ROW_HARMONICS; k++) {
		double bins_a_step = k * sweep->step * size;
		double bin = 0.5 + size - fmod(sweep->reach * bins_a_step, size);

		for (size_t y = 0; y < lines; y++)
			column->bins[y] = rows->row[y].harmonic[k];
		fft_backward(column);
		for (int i = 0; i <= 2 * sweep->reach; i++)
			sweep->sharpness[i] += power_of(
				column->samples[(long)(bin + i * bins_a_step) & (size - 1)]);
	}
	fft_destroy(column);
	return true;
}

static double plausibility(const struct slant_search *search, double slant)
{
	double surprise = (slant - search->likeliest) / search->doubt;

	return 1 / (1 + surprise * surprise);
}

static double slant_at(const struct sweep *sweep, int at)
{
	const float *near = sweep->sharpness + at;

	return sweep->step * (at - sweep->reach + peak_offset(near[-1], near[0], near[1]));
}

static double promise(const void *context, const float *sharpness, int at)
{
	const struct sweep *sweep = context;

	return (sharpness[at] - sweep->dull) * plausibility(sweep->search, slant_at(sweep, at));
}

static float edge_strength(const struct rows *rows, double slant)
{
	struct row edges = rows_edges(rows, 0, rows->layout->lines, slant);

	return row_match(&edges, &edges);
}

static double choose_slant(const struct rows *rows, struct sweep *sweep)
{
	const struct slant_search *search = sweep->search;
	struct peak_search wanted = { 1, 2 * sweep->reach - 1, 1, promise, sweep };
	double best_score = KEEP_SHARE * edge_strength(rows, 0) * plausibility(search, 0);
	struct peak peaks[CANDIDATES];
	double best = 0, blurred;

	sweep->dull = quantile(sweep->sharpness, 2 * sweep->reach + 1, 0.25);
	for (size_t i = peaks_find(sweep->sharpness, &wanted, peaks, CANDIDATES); i--;) {
		double slant = slant_at(sweep, peaks[i].at);
		double score = edge_strength(rows, slant) * plausibility(search, slant);

		if (score > best_score) {
			best_score = score;
			best = slant;
		}
	}
	blurred = fmax(edge_strength(rows, best - BLUR_STEPS * sweep->step),
		       edge_strength(rows, best + BLUR_STEPS * sweep->step));
	if (blurred < MAX_BLURRED * edge_strength(rows, best))
		return best;
	return fabs(search->likeliest) < search->range ? search->likeliest : 0;
}

bool rows_unslant(struct rows *rows, const struct slant_search *search)
{
	double step = 1.0 / (STEPS_A_CYCLE * ROW_HARMONICS * rows->layout->lines), slant;
	struct sweep sweep = { search, step, (int)ceil(search->range / step) + 1 };
	bool swept;

	/* So few lines cannot tell more than is known already. */
	if (step > search->doubt / 2)
		return true;
	sweep.sharpness = calloc(2 * sweep.reach + 1, sizeof(float));
	swept = sweep.sharpness && try_slants(rows, &sweep);
	slant = swept ? choose_slant(rows, &sweep) : 0;
	free(sweep.sharpness);

	for (size_t y = 0; y < rows->layout->lines; y++)
		rows_move(rows, y, slant * y);
	rows->layout->period *= 1 + slant;
	return swept;
}
