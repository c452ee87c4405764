/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The search of a named mode: the strongest signal of its kind in a few seconds of audio. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_FINDER_H
#define FXB_MODES_TELEPRINTER_SEARCH_FINDER_H

#include "dsp/spectrum.h"
#include "modes/teleprinter/search/finding.h"

#define FINDER_SPECTRUM_SIZE 2048

#define FINDER_PLACES 10

/* A signal that would not be read is tried less and less often. */
struct place {
	double hz;
	unsigned int rests;
	unsigned int rests_left;
	bool done; /* with, in this run */
};

struct places {
	struct place each[FINDER_PLACES];
	size_t count; /* set it to 0 to have all tried afresh */
};

/* Its owner sets the first member, and zeros the rest. */
struct finder {
	struct spectrum *spectrum; /* of FINDER_SPECTRUM_SIZE, with no fading */
	struct places places; /* of the last run */
	bool glimpsed; /* that had some odds, so a longer look may pay */
};

/*
 * Gives what is sure or plausible and of the kind wanted. Failing that, the strongest
 * signal that is surely something else, as refuted; or all zeros. -1: no memory.
 */
int finder_run(struct finder *finder, const float *samples, size_t count,
	       const struct wanted *wanted, struct fsk_finding *found);

#endif
