/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whole bands, each made from a name and a seed. */
#ifndef FXB_TESTS_SCENE_H
#define FXB_TESTS_SCENE_H

#include "support/emission.h"

#define SCENE_MAX_SIGNALS 10
#define SCENE_MARGIN_DB 3 /* above its threshold, a signal should be recognised */

struct scene {
	struct mix mix;
	size_t count; /* of signals */
	struct emission signals[SCENE_MAX_SIGNALS];
	double snr_db[SCENE_MAX_SIGNALS];
	double start_s[SCENE_MAX_SIGNALS];
};

/*
 * @kind is a mode, one of interference_names, "noise", or "crowd": ten text signals side by side
 * from 300 to 3300 Hz, whose levels are spread evenly over the 30 dB above @snr_db. A signal has
 * a second or two of noise to either side. In a "contact" two stations of one text mode send four
 * overs in turn, and in a "succession" each has a mode of its own; they are 0 to 20 dB more than
 * @snr_db above their thresholds. The program ends if there is no such kind.
 */
struct scene *scene_make(const char *kind, uint64_t seed, double snr_db, double seconds);
void scene_free(struct scene *scene);

/* The level at which a named receiver gets 2% of that signal wrong. @kind is a mode. */
double scene_threshold_db(const char *kind, uint64_t seed);

#endif
