/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The speed of a signal, from the times between its edges. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_SPEED_H
#define FXB_MODES_TELEPRINTER_SEARCH_SPEED_H

#include "modes/teleprinter/search/keying.h"

struct speed {
	double baud; /* to within about 2%; 0 if there are no edges */
	size_t runs; /* of one tone, between edges */
	double odds; /* of the runs at that speed, against runs at none */
	bool clocked; /* they may be whole bits, as far as noise lets one tell */
	bool sharp; /* they plainly are */
};

/* The likeliest between the two, which lie within a factor of 4. */
struct speed speed_measure(const struct keying *keying, double slowest_baud, double fastest_baud);

/* Does it keep the speed that it was read at? A tone that fades does not hide this. */
bool speed_is_kept(const struct keying *keying);

/* To some tenths of a percent, if @keying was read within 2% of the true speed. */
double speed_refine(const struct keying *keying);

#endif
