// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * After a jump, the picture's long upright edges have all moved by one shift.
 * That shift is proposed either by the lines on each side of the break, which
 * fit again under it, or by the edges themselves, which must then be surer of
 * it. A wrong mend is worse than none, so each test is strict.
 */
#include "modes/fax/rows.h"

#include <math.h>

#include "base/util.h"
#include "dsp/peaks.h"

/* In lines. */
#define MIN_SIDE 24
#define ABOVE 144
#define BELOW 72
#define STRIDE 8
#define SEAM 4 /* on each side of a break */

#define MIN_COLUMNS 2
#define MAX_UNMOVED 0.45f /* of the likeness after the shift */

/* Of likeness. */
#define SEAM_FITS 0.22f
#define EDGES_AGREE 0.4f
#define EDGES_SURE 0.6f

static float likeness(const struct row *a, struct row b, double shift)
{
	float power = row_match(a, a) * row_match(&b, &b);

	row_move(&b, shift);
	return power > 0 ? row_match(a, &b) / sqrtf(power) : 0;
}

static double best_shift(const struct rows *rows, const struct row *above, struct row below)
{
	const float *match;
	int peak;

	for (int k = 0; k < ROW_HARMONICS; k++)
		below.harmonic[k] *= conjf(above->harmonic[k]);
	match = rows_profile(rows, &below);
	peak = peak_highest(match, 0, ROW_COLUMNS - 1);
	return remainder((peak + peak_offset(match[(peak + ROW_COLUMNS - 1) % ROW_COLUMNS],
					     match[peak], match[(peak + 1) % ROW_COLUMNS])) /
				 ROW_COLUMNS,
			 1);
}

/* The line within @reach of @near from which on the edges lie @shift further right. */
static size_t find_break(const struct rows *rows, const struct row *edges, size_t near,
			 size_t reach, double shift)
{
	size_t y = MIN(near + reach, rows->layout->lines), best = near;
	struct row difference = *edges;
	float gain = 0, best_gain = 0;

	row_move(&difference, -shift);
	row_add(&difference, edges, -1);
	while (y-- > near - MIN(near, reach)) {
		gain += row_match(&difference, &rows->row[y]);
		if (gain > best_gain) {
			best_gain = gain;
			best = y;
		}
	}
	return best;
}

static bool has_moved(const struct row *above, const struct row *below, double shift, float least)
{
	float moved = likeness(above, *below, shift);

	return fabs(shift) * ROW_COLUMNS >= MIN_COLUMNS && moved > least &&
	       fabsf(likeness(above, *below, 0)) < MAX_UNMOVED * moved;
}

/* Line @y itself may be torn in two, and is left out. */
static bool seam_is_broken(const struct rows *rows, size_t y, double *shift)
{
	struct row above = rows_sum(rows, y - SEAM, SEAM, 0),
		   below = rows_sum(rows, y + 1, SEAM, 0);

	*shift = best_shift(rows, &above, below);
	return has_moved(&above, &below, *shift, SEAM_FITS);
}

static bool mend_near(struct rows *rows, size_t near)
{
	size_t lines = rows->layout->lines, top = near - MIN(near, ABOVE);
	double seam_shift, shift;
	bool broken = seam_is_broken(rows, near, &seam_shift);
	struct row above, below;

	if (!broken && near % STRIDE)
		return false;
	above = rows_edges(rows, top, near - top, 0);
	below = rows_edges(rows, near, MIN(lines - near, BELOW), 0);
	shift = best_shift(rows, &above, below);
	if (broken && fabs(remainder(shift - seam_shift, 1)) * ROW_COLUMNS > MIN_COLUMNS)
		shift = seam_shift;
	if (!has_moved(&above, &below, shift, broken ? EDGES_AGREE : EDGES_SURE))
		return false;

	for (size_t y = find_break(rows, &above, near, broken ? SEAM : BELOW, shift); y < lines;
	     y++)
		rows_move(rows, y, shift);
	return true;
}

bool rows_mend_jumps(struct rows *rows)
{
	bool mended = false;

	for (size_t y = MIN_SIDE; y + MIN_SIDE <= rows->layout->lines; y++)
		mended |= mend_near(rows, y);
	return mended;
}
