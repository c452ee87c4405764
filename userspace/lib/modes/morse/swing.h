/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether a tone that comes and goes is being keyed, or is only a part of something else. */
#ifndef FXB_MODES_MORSE_SWING_H
#define FXB_MODES_MORSE_SWING_H

#include "modes/morse/keying.h"

/*
 * A natural logarithm, for a letter or so and the gaps around it. It is near 0
 * for a weak signal, or beside a stronger one that comes and goes too.
 */
double swing_odds(const struct keyed_ticks *heard);

/* Adds a letter's odds to those of the letters before it, which say only so much. */
float swing_add(float sum, double odds);

#endif
