/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The true speed of a start-stop signal. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_PACE_H
#define FXB_MODES_TELEPRINTER_RTTY_PACE_H

#include "modes/teleprinter/levels.h"

/* Sums for the slope of the edges' lateness against their place. All zero is the initial state. */
struct pace {
	float lateness;
	float spread;
};

/* Takes the @count bits of a character that began at the tick @begin. Returns the speed in baud. */
double pace_measure(struct pace *pace, const struct tones *tones, int64_t begin,
		    const struct soft_bit *bits, unsigned int count);

#endif
