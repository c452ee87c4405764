/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_MODES_PSK31_ODDS_H
#define FXB_MODES_PSK31_ODDS_H

#include "modes/odds.h"

int psk31_odds(const struct clip *clip, struct verdict *verdict);

#endif
