/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds and follows the phasing lines of one line rate: a plain level with one pulse. */
#ifndef FXB_MODES_FAX_PHASING_H
#define FXB_MODES_FAX_PHASING_H

#include "modes/fax/take.h"

#define PHASING_LOCK_LINES 5
#define PHASING_MAX_LINES 192
#define PHASING_MAX_TIME SECONDS(45)

struct phasing {
	double lpm;
	size_t count; /* of lines found; 0 while it hunts */
	bool inverted; /* the pulse is black */
	double pulse[PHASING_MAX_LINES]; /* the time of each one's centre */

	double next; /* where a pulse is due, or the hunt goes on */
	unsigned int misses;
	float body; /* this and the next two are as usual in these lines */
	float contrast;
	float roughness;
};

/* Call after each tick. True if it has found one more line of a run that is long enough. */
bool phasing_follow(struct phasing *phasing, const struct fax_signal *signal);

/* Then this has @take begin with the line after the last, at their pace and levels. */
void phasing_measure(const struct phasing *phasing, const struct fax_signal *signal,
		     struct fax_take *take);

#endif
