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
	float loudness; /* and of its amplitude, which has no ceiling */
};

struct fist {
	float unevenness; /* the mean square of the shares by which its lengths are off */
	float unevenness_cost;
	float weight; /* dots that are added to each mark, and taken from each gap */
	float seen_weight, weight_doubt; /* as measured, and the variance of that */
	float dot_variance, dot_cost; /* as the unevenness and its cost, with that doubt */
	float strength;
	float loudness; /* of the last mark */
	bool strength_known;
	bool on_grid;
};

enum morse_length fist_length(const struct fist *fist, const struct morse_element *element);

/* For a sender of whom nothing is known, or who may be the @same as before. */
void fist_start(struct fist *fist, bool on_grid, bool same);

/* Too short for this sender, however plain it is: a click. */
bool fist_rules_out(const struct fist *fist, const struct morse_element *mark);

float fist_cost(const struct fist *fist, const struct morse_element *element, bool starts_word);
void fist_learn(struct fist *fist, const struct morse_element *element);

#endif
