// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/fax/rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"

#define GROUP 16 /* harmonics that are flattened together */
#define LOWEST_HARMONIC 4
#define HIGHEST_HZ 720
#define BANDS 12 /* of lines */
#define EXCEPTIONS 2 /* bands in which an edge may be covered or faded */

void row_add(struct row *sum, const struct row *row, float weight)
{
	for (int k = 0; k < ROW_HARMONICS; k++)
		sum->harmonic[k] += weight * row->harmonic[k];
}

void row_move(struct row *row, double shift)
{
	float complex turn = cexp(2 * M_PI * I * shift), phasor = 1;

	for (int k = 0; shift && k < ROW_HARMONICS; k++) {
		row->harmonic[k] *= phasor;
		phasor *= turn;
	}
}

float row_match(const struct row *a, const struct row *b)
{
	float sum = 0;

	for (int k = 0; k < ROW_HARMONICS; k++)
		sum += crealf(a->harmonic[k] * conjf(b->harmonic[k]));
	return sum;
}

void rows_move(struct rows *rows, size_t y, double shift)
{
	row_move(&rows->row[y], shift);
	rows->layout->start[y] += shift * rows->layout->period;
}

const float *rows_profile(const struct rows *rows, const struct row *row)
{
	for (int k = 0; k <= ROW_COLUMNS / 2; k++)
		rows->fft->bins[k] = k < ROW_HARMONICS ? row->harmonic[k] : 0;
	fft_backward(rows->fft);
	return rows->fft->real;
}

struct row rows_sum(const struct rows *rows, size_t first, size_t count, double slant)
{
	struct row sum = { 0 }, turn;

	for (int k = 0; k < ROW_HARMONICS; k++)
		turn.harmonic[k] = 1;
	row_move(&turn, slant);
	for (size_t y = first + count; y-- > first;)
		for (int k = 0; k < ROW_HARMONICS; k++)
			sum.harmonic[k] =
				sum.harmonic[k] * turn.harmonic[k] + rows->row[y].harmonic[k];
	row_move(&sum, slant * first);
	return sum;
}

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

/*
 * In a plain sum of lines, a frame is lost among lettering and steep curves.
 * So the lines are summed in bands, and each column keeps only as much as
 * nearly all the bands have in common there.
 */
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

static void transform_rows(struct rows *rows, const struct fax_signal *signal, struct fft *line,
			   int size)
{
	const struct fax_layout *layout = rows->layout;
	int highest = MIN(HIGHEST_HZ * layout->period / SKETCH_HZ, ROW_HARMONICS);

	for (size_t y = 0; y < layout->lines; y++) {
		for (int x = 0; x < size; x++)
			line->real[x] = fax_sketch_at(signal, layout->start[y] +
								      x * (layout->period / size));
		fft_forward(line);
		for (int k = LOWEST_HARMONIC; k < highest; k++)
			rows->row[y].harmonic[k] = line->bins[k];
	}
}

static void flatten_group(struct rows *rows, int first, float *power)
{
	size_t lines = rows->layout->lines;
	float usual;

	for (size_t y = 0; y < lines; y++) {
		power[y] = 0;
		for (int k = first; k < first + GROUP; k++)
			power[y] += power_of(rows->row[y].harmonic[k]);
	}
	usual = quantile(power, lines, MEDIAN);

	/* Lines that are busier than usual, as in a fade or a hatching, count for less. */
	for (size_t y = 0; y < lines; y++) {
		float gain =
			usual > 0 ? sqrtf(usual * GROUP / ROW_HARMONICS) / MAX(power[y], usual) : 0;

		for (int k = first; k < first + GROUP; k++)
			rows->row[y].harmonic[k] *= gain;
	}
}

bool rows_cut(struct rows *rows, const struct fax_signal *signal, struct fax_layout *layout)
{
	int size = layout->period > ROW_COLUMNS ? 2 * ROW_COLUMNS : ROW_COLUMNS;
	float *power = malloc(layout->lines * sizeof(*power));
	struct fft *line = fft_create_real(size);
	bool ready;

	*rows = (struct rows){ layout, calloc(layout->lines, sizeof(struct row)),
			       fft_create_real(ROW_COLUMNS) };
	ready = power && line && rows->row && rows->fft;
	if (ready)
		transform_rows(rows, signal, line, size);
	for (int first = 0; ready && first < ROW_HARMONICS; first += GROUP)
		flatten_group(rows, first, power);
	fft_destroy(line);
	free(power);
	return ready;
}

void rows_release(struct rows *rows)
{
	fft_destroy(rows->fft);
	free(rows->row);
}
