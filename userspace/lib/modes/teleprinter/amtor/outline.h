/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds a burst of AMTOR ARQ that has been both moved and cut, so that it ends in its place. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_OUTLINE_H
#define FXB_MODES_TELEPRINTER_AMTOR_OUTLINE_H

#include "modes/teleprinter/amtor/burst.h"

#define OUTLINE_BURSTS 3 /* since faults come in runs */

/* All zero is the initial state. */
struct outline_watch {
	/* Bits of signal that the last bursts had at least, up to their second bit. */
	float onsets[OUTLINE_BURSTS];
	unsigned int next;
	bool end_hidden; /* our own signal would cut every late block short, so the start must do */
};

/* Learns a station from a burst that is @bits long. */
void outline_meet(struct outline_watch *watch, const struct burst_gate *gate, int64_t end,
		  int bits);

/* Call for every burst that ends in its place. Does it start later than usual, or have a hole? */
bool outline_is_spoilt(struct outline_watch *watch, const struct burst_gate *gate, int64_t end,
		       size_t words, const uint8_t *symbols);

#endif
