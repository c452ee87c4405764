/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The other tone of an FSK signal, given one of them or the middle of both. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_PARTNER_H
#define FXB_MODES_TELEPRINTER_SEARCH_PARTNER_H

#include "modes/odds.h"

struct tone_pair {
	double center_hz;
	double shift_hz;
};

struct partner {
	struct tone_pair pair; /* to within about @baud */
	double baud; /* of the filters that showed it best */
	double opposition; /* 1 if each rises just as the other falls; 0 if there is no partner */
};

/* Of the clip's peak. -1: no memory. */
int partner_find(const struct clip *clip, struct partner *partner);

#endif
