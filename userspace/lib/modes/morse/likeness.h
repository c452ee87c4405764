/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How like Morse a few seconds of a tuned signal are. */
#ifndef FXB_MODES_MORSE_LIKENESS_H
#define FXB_MODES_MORSE_LIKENESS_H

#include "modes/narrow/design.h"

struct keyed_ticks {
	const float complex *ticks;
	const float *evidence; /* for each, as from keying_evidence() */
	size_t count;
	double noise; /* the power in a bandwidth of NARROW_RATE_HZ */
};

/* The speed counts only if the odds are above 0. */
struct likeness {
	double odds; /* as in a struct verdict */
	double wpm;
	double snr; /* as in a struct narrow_reading */
	double line; /* the mean square that the marks add to the audio */
	double contrast; /* the power in the marks, over that in the gaps */
	bool coherent;
};

struct likeness morse_likeness(const struct keyed_ticks *heard);

#endif
