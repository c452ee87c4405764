// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Going down the picture, the next lines are compared with the sum of those
 * before, in which only long upright edges are left. A jump has happened if all
 * these edges vanish, turn up together elsewhere, and the lines on either side
 * of the break fit each other by the same shift. A wrong mend is worse than
 * none, so each test is strict.
 */
#include "modes/fax/rows.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"

#define MEMORY_LINES 200
#define MIN_HISTORY 32 /* lines */
#define AHEAD 24 /* lines */
#define STRIDE 4 /* lines from one trial to the next */
#define SEAM 6 /* lines on each side of a break */

#define MIN_COLUMNS 2
#define MIN_LIKENESS 0.3f
#define MAX_UNMOVED 0.3f /* of the likeness after the shift */
#define MIN_SEAM_LIKENESS 0.15f

struct mender {
	struct rows *rows;
	struct row past;
	float complex cross[ROW_COLUMNS / 2 + 1];
	float match[ROW_COLUMNS];
	fftwf_plan plan;
};

static struct row sum_rows(const struct rows *rows, size_t from, size_t count)
{
	struct row sum = { 0 };

	for (size_t y = from; y < MIN(from + count, rows->layout->lines); y++)
		row_add(&sum, &rows->row[y], 1);
	return sum;
}

static float likeness(const struct row *a, struct row b, double shift)
{
	float power = row_match(a, a) * row_match(&b, &b);

	row_move(&b, shift);
	return power > 0 ? row_match(a, &b) / sqrtf(power) : 0;
}

static double best_shift(struct mender *mender, const struct row *later)
{
	const float *match = mender->match;
	int peak = 0;

	for (int k = 0; k <= ROW_COLUMNS / 2; k++)
		mender->cross[k] = k < ROW_HARMONICS ?
					   later->harmonic[k] * conjf(mender->past.harmonic[k]) :
					   0;
	fftwf_execute(mender->plan);
	for (int x = 0; x < ROW_COLUMNS; x++)
		if (match[x] > match[peak])
			peak = x;
	return remainder((peak + peak_offset(match[(peak + ROW_COLUMNS - 1) % ROW_COLUMNS],
					     match[peak], match[(peak + 1) % ROW_COLUMNS])) /
				 ROW_COLUMNS,
			 1);
}

static bool has_moved(const struct row *before, const struct row *after, double shift, float least)
{
	float moved = likeness(before, *after, shift);

	return moved > least && fabsf(likeness(before, *after, 0)) < MAX_UNMOVED * moved;
}

/* The line near @near from which on @shift fits best. */
static size_t find_break(const struct mender *mender, size_t near, double shift)
{
	size_t y = MIN(near + AHEAD, mender->rows->layout->lines), best = near;
	struct row difference = mender->past;
	float gain = 0, best_gain = 0;

	row_move(&difference, -shift);
	row_add(&difference, &mender->past, -1);
	while (y-- > near - AHEAD) {
		gain += row_match(&difference, &mender->rows->row[y]);
		if (gain > best_gain) {
			best_gain = gain;
			best = y;
		}
	}
	return best;
}

/* What is lost may come with a fade, so the last good lines are sought above the break. */
static bool seam_fits(const struct mender *mender, size_t y, double shift)
{
	struct row above, below = sum_rows(mender->rows, y, SEAM);

	for (size_t back = SEAM; back <= MIN(y, AHEAD); back += SEAM) {
		above = sum_rows(mender->rows, y - back, SEAM);
		if (has_moved(&above, &below, shift, MIN_SEAM_LIKENESS))
			return true;
	}
	return false;
}

static bool mend_near(struct mender *mender, size_t near)
{
	struct row later = sum_rows(mender->rows, near, AHEAD);
	double shift = best_shift(mender, &later);
	size_t y;

	if (fabs(shift) * ROW_COLUMNS < MIN_COLUMNS ||
	    !has_moved(&mender->past, &later, shift, MIN_LIKENESS))
		return false;
	y = find_break(mender, near, shift);
	if (!seam_fits(mender, y, shift))
		return false;
	for (; y < mender->rows->layout->lines; y++)
		rows_move(mender->rows, y, shift);
	return true;
}

bool rows_mend_jumps(struct rows *rows)
{
	struct mender *mender = xcalloc(1, sizeof(*mender));
	bool mended = false;

	mender->rows = rows;
	mender->plan =
		fftwf_plan_dft_c2r_1d(ROW_COLUMNS, mender->cross, mender->match, FFTW_ESTIMATE);
	for (size_t y = 0; y + AHEAD / 2 < rows->layout->lines; y++) {
		if (y >= MIN_HISTORY && y % STRIDE == 0 && mend_near(mender, y))
			mended = true;
		row_add(&mender->past, &mender->past, -1.0f / MEMORY_LINES);
		row_add(&mender->past, &rows->row[y], 1);
	}
	fftwf_destroy_plan(mender->plan);
	free(mender);
	return mended;
}
