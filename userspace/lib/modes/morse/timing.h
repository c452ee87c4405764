/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much better Morse explains the lengths of some marks and gaps than anything else does. */
#ifndef FXB_MODES_MORSE_TIMING_H
#define FXB_MODES_MORSE_TIMING_H

#include <stdbool.h>
#include <stddef.h>

#define TIMING_MAX_RUNS 512

/* Lengths are in ticks. */
struct timing {
	double odds; /* a natural logarithm */
	bool varied; /* as text is, and a train of pulses is not */
	float edge; /* the deviation that noise gives a length */
	float dot;
	float weight; /* that is added to each mark, and taken from each gap */
	float dash, letter_gap; /* without it */
	float spread; /* the share by which lengths are off */
};

/* @runs are a mark, a gap, a mark and so on, and no more than TIMING_MAX_RUNS. */
struct timing timing_fit(const float *runs, size_t count, float edge);

#endif
