/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The odds() of RTTY, ASCII, AMTOR and NAVTEX, which are judged together. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_ODDS_H
#define FXB_MODES_TELEPRINTER_SEARCH_ODDS_H

#include "modes/odds.h"

int teleprinter_odds(const struct clip *clip, struct verdict *verdict);

#endif
