/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A quick look through a clip for runs of HDLC flags, at a tenth of a receiver's cost. */
#ifndef FXB_MODES_PACKET_FLAGS_H
#define FXB_MODES_PACKET_FLAGS_H

#include "modes/odds.h"

#define FLAG_PHASES 5 /* readings of each bit */

struct flag_search {
	enum fxb_mode mode;
	uint8_t *changes; /* 1 where the line differs from a bit before */
	size_t count;
	size_t at;
	uint64_t latest[FLAG_PHASES]; /* of those in each phase, the newest in bit 0 */
};

struct flag_run {
	size_t at; /* in the clip, and at most a few bits late */
	bool certain; /* so long a scrambled run that nothing else could give it */
};

/* @center_hz may be a sixth of the baud rate off. @whistle_hz is 0 for none. -1: no memory. */
int flag_search_init(struct flag_search *search, const struct clip *clip, enum fxb_mode mode,
		     double center_hz, double whistle_hz);
void flag_search_free(struct flag_search *search);

/* The next place where three flags in a row end. False if there is none. */
bool flag_search_next(struct flag_search *search, struct flag_run *run);

#endif
