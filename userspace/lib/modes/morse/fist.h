/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A sender's way of keying, learnt as the marks and gaps go by. Costs are
 * natural logarithms of how unlikely a thing is.
 */
#ifndef FXB_MODES_MORSE_FIST_H
#define FXB_MODES_MORSE_FIST_H

#include <stdbool.h>

#define FIST_STRANGEST 8.0F /* the cost of what should not happen, but does */

enum morse_length {
	ONE_DOT,
	THREE_DOTS,
	SEVEN_DOTS,
};

/* A mark or a gap. */
struct morse_element {
	bool mark;
	float dots;
	float log_steps;
	float strength; /* of a mark: the logarithm of the evidence in one step */
};

struct fist {
	float unevenness; /* the mean square of the shares by which its lengths are off */
	float unevenness_cost;
	float strength;
	bool strength_known;
	bool on_grid;
};

enum morse_length morse_length_of(const struct morse_element *element);

/* For a sender of whom nothing is known, except perhaps the strength. */
void fist_start(struct fist *fist, bool on_grid, bool keep_strength);

float fist_cost(const struct fist *fist, const struct morse_element *element, bool starts_word);
void fist_learn(struct fist *fist, const struct morse_element *element);

#endif
