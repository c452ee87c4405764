/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the words end, for a sender who leaves long gaps between letters, as in Farnsworth's way. */
#ifndef FXB_MODES_MORSE_SPACING_H
#define FXB_MODES_MORSE_SPACING_H

#include "modes/morse/rhythm.h"

#define SPACING_GAPS 12

struct spaced_letter {
	struct rhythm_letter letter;
	float gap; /* before it, in dots */
	float snr, wpm; /* passed on as they are */
};

/* It starts as zeros. */
struct spacing {
	float gaps[SPACING_GAPS]; /* the latest, in no order */
	unsigned int count;
	float letter_gap; /* once it is known to be long, or else 0 */
	bool known;
	struct spaced_letter held[SPACING_GAPS];
	unsigned int held_count;
};

/* Take all that there is, before and after. */
void spacing_put(struct spacing *spacing, const struct spaced_letter *letter);

/*
 * Gives each letter once it is known whether a word ends before it, or once the
 * key has been up too long to wait: it has been for @quiet dots.
 */
bool spacing_take(struct spacing *spacing, float quiet, struct spaced_letter *letter);

#endif
