/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text from uncertain Baudot codes, where one wrong shift would spoil many characters. */
#ifndef FXB_MODES_TELEPRINTER_SHIFTS_H
#define FXB_MODES_TELEPRINTER_SHIFTS_H

#include "modes/teleprinter/baudot.h"

#define SHIFTS_LAG 16 /* codes that a doubt may hold back */
#define SHIFTS_ANY_CODES 1000 /* for a gap of unknown length */

enum shift {
	LETTERS,
	FIGURES,
	SHIFTS,
};

struct shift_step {
	uint8_t code;
	uint8_t shift; /* that it was read in */
	bool lost;
};

/* The likeliest reading of the codes held back that ends in one shift. */
struct shift_path {
	float odds;
	struct shift_step steps[SHIFTS_LAG];
};

struct shifts {
	const struct fsk_params *params;
	const struct sink *sink;
	struct baudot_reader reader;
	struct shift_path paths[SHIFTS];
	size_t held;
	float share[SHIFTS][BAUDOT_CODES]; /* of each code in the text of late */
	bool spaced_figures; /* only spaces have come since a figure */
	bool sender_unshifts; /* it has been seen to expect that of us */
	bool adrift; /* nothing since a gap has told the shift */
};

/* It keeps both pointers. */
void shifts_init(struct shifts *shifts, const struct fsk_params *params, const struct sink *sink);

/* Takes the odds of each code. If it is @lost, any character is printed as LOST_CHARACTER. */
void shifts_put(struct shifts *shifts, const float odds[BAUDOT_CODES], bool lost);

/*
 * Prints LOST_CHARACTER for up to @codes codes. A shift may have been among
 * them, so what follows is lost too unless it shows which shift it is in.
 */
void shifts_gap(struct shifts *shifts, unsigned int codes);

/* Prints what is held back. */
void shifts_flush(struct shifts *shifts);

/* The same, and then expects a new transmission: letters, in upper case. */
void shifts_restart(struct shifts *shifts);

#endif
