// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * In a plain sum of lines, a frame is lost among lettering and steep curves.
 * So the lines are summed in bands, and each column keeps only as much as
 * nearly all the bands have in common there.
 */
#include "modes/fax/rows.h"

#include <math.h>

#include "base/util.h"

#define BANDS 12
#define EXCEPTIONS 2 /* bands in which an edge may be covered or faded */

/* The lowest values so far in each column, the very lowest first. */
struct lowest {
	float value[EXCEPTIONS + 1][ROW_COLUMNS];
};

static void rank(struct lowest *restrict lowest, const float *restrict profile, float sign)
{
	for (int x = 0; x < ROW_COLUMNS; x++) {
		float value = sign * profile[x];

#pragma GCC unroll 4
		for (int i = 0; i <= EXCEPTIONS; i++) {
			float held = lowest->value[i][x];

			lowest->value[i][x] = MIN(held, value);
			value = MAX(held, value);
		}
	}
}

struct row rows_edges(const struct rows *rows, size_t first, size_t count, double slant)
{
	struct lowest bright, dark;
	struct row edges;

	for (int i = 0; i <= EXCEPTIONS; i++)
		for (int x = 0; x < ROW_COLUMNS; x++)
			bright.value[i][x] = dark.value[i][x] = HUGE_VALF;

	for (size_t band = 0; band < BANDS; band++) {
		size_t top = first + count * band / BANDS, end = first + count * (band + 1) / BANDS;
		struct row sum = rows_sum(rows, top, end - top, slant);
		const float *profile = rows_profile(rows, &sum);

		rank(&bright, profile, 1.0f / (end - top));
		rank(&dark, profile, -1.0f / (end - top));
	}

	for (int x = 0; x < ROW_COLUMNS; x++)
		rows->fft->real[x] =
			MAX(bright.value[EXCEPTIONS][x], 0) - MAX(dark.value[EXCEPTIONS][x], 0);
	fft_forward(rows->fft);
	for (int k = 0; k < ROW_HARMONICS; k++)
		edges.harmonic[k] = rows->fft->bins[k] / ROW_COLUMNS;
	return edges;
}
