/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The odds() of Morse and coherent CW. */
#ifndef FXB_MODES_MORSE_ODDS_H
#define FXB_MODES_MORSE_ODDS_H

#include "modes/odds.h"

int morse_odds(const struct clip *clip, struct verdict *verdict);

#endif
