/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How like Morse a few seconds of a tuned signal are. */
#ifndef FXB_MODES_MORSE_LIKENESS_H
#define FXB_MODES_MORSE_LIKENESS_H

#include "modes/morse/keying.h"

/* The speed counts only if the odds are above 0. */
struct likeness {
	double odds; /* as in a struct verdict */
	double wpm;
	double snr; /* as in a struct narrow_reading */
	double line; /* the mean square that the marks add to the audio */
	double contrast; /* the power in the marks, over that in the gaps */
	size_t marks;
	bool clean; /* they are a plain and strong tone, with sharp edges */
	bool coherent;
};

struct likeness morse_likeness(const struct keyed_ticks *heard);

#endif
