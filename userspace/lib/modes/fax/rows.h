/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A picture's lines as spectra, in which a sideways shift is exact and cheap.
 * Shifts are shares of a line, positive to the right.
 */
#ifndef FXB_MODES_FAX_ROWS_H
#define FXB_MODES_FAX_ROWS_H

#include "dsp/fft.h"
#include "modes/fax/take.h"

#define ROW_COLUMNS 1024
#define ROW_HARMONICS 352

/* Of roughly unit power, and flat: what is left of a picture is its edges. */
struct row {
	float complex harmonic[ROW_HARMONICS];
};

struct rows {
	struct fax_layout *layout;
	struct row *row;
	struct fft *fft; /* real, of ROW_COLUMNS: room to work in */
};

/* False if there is no memory. Release them either way. */
bool rows_cut(struct rows *rows, const struct fax_signal *signal, struct fax_layout *layout);
void rows_release(struct rows *rows);

/* Moves the start of line @y by @shift, and so what it shows by as much the other way. */
void rows_move(struct rows *rows, size_t y, double shift);

void row_add(struct row *sum, const struct row *row, float weight);
void row_move(struct row *row, double shift);

/* The inner product. */
float row_match(const struct row *a, const struct row *b);

/* The ROW_COLUMNS values along @row, until the next use of @rows. */
const float *rows_profile(const struct rows *rows, const struct row *row);

/* Of @count lines from @first, less a slant: a shift from each line to the next. */
struct row rows_sum(const struct rows *rows, size_t first, size_t count, double slant);

/* Like that, but only the edges that run through them all. They are at least 12. */
struct row rows_edges(const struct rows *rows, size_t first, size_t count, double slant);

struct slant_search {
	double range; /* to either side of the present slant */
	double likeliest; /* taken, if within range, unless a long straight edge says otherwise */
	double doubt; /* a slant this far from the likeliest needs twice the evidence */
};

/* Stands the picture's long straight edges upright. False if there is no memory. */
bool rows_unslant(struct rows *rows, const struct slant_search *search);

/* Undoes the sideways jumps that lost samples leave. True if there were any. */
bool rows_mend_jumps(struct rows *rows);

#endif
