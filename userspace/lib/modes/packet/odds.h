/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The odds() of each packet mode. */
#ifndef FXB_MODES_PACKET_ODDS_H
#define FXB_MODES_PACKET_ODDS_H

#include "modes/odds.h"

int afsk1200_odds(const struct clip *clip, struct verdict *verdict);
int afsk300_odds(const struct clip *clip, struct verdict *verdict);
int g3ruh9600_odds(const struct clip *clip, struct verdict *verdict);
int bpsk1200_odds(const struct clip *clip, struct verdict *verdict);

#endif
