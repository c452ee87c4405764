/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the heading of a column says of the times under it. */
#ifndef FXB_MODES_DOPPLER_HEADING_H
#define FXB_MODES_DOPPLER_HEADING_H

#include <stdbool.h>

struct heading {
	bool utc;
	bool other_zone;
	bool elapsed;
	bool hours; /* and no smaller unit */
	bool mm_ss;
	bool mmss; /* the same, with no colon */
};

struct heading heading_read(const char *cell);

/* Such as EDT. UTC is not among them. */
bool names_other_zone(const char *cell);

/* Whether @cell has any of @words in it, in either case. They end with NULL. */
bool names(const char *cell, const char *const *words);

#endif
