/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A stretch of signal that holds one picture, and where its lines lie. */
#ifndef FXB_MODES_FAX_TAKE_H
#define FXB_MODES_FAX_TAKE_H

#include "modes/fax/signal.h"

struct fax_take {
	struct fax_format format; /* complete */
	int64_t begin;
	int64_t end;
	double period;
	bool period_fixed; /* by the user */

	/* The rest is known only from phasing. */
	bool phased;
	bool inverted;
	double period_error; /* its deviation, as a share of it */
	double origin; /* the start of a line */
	float black; /* in the units of the sketch */
	float white;
};

struct fax_layout {
	size_t lines;
	double period;
	double *start; /* the time of each line; the caller frees it */
	bool no_memory; /* then it is not to be used */
};

/* Lines from @origin on, one @period apart, whose middles lie within @take. */
struct fax_layout fax_layout_even(const struct fax_take *take, double origin, double period);

/* Takes out slant and sideways jumps. */
void fax_layout_straighten(const struct fax_signal *signal, const struct fax_take *take,
			   struct fax_layout *layout);

/* Where the edge of an upright picture lies, as a share of a line. It has 12 lines or more. */
double fax_find_margin(const struct fax_signal *signal, const struct fax_layout *layout);

/* An upright picture, whose lines start at its edge. */
struct fax_layout fax_layout_find(const struct fax_signal *signal, const struct fax_take *take);

/* The same for APT, by its sync words. Leaves out the noise before and after a pass. */
struct fax_layout apt_layout_find(const struct fax_signal *signal, const struct fax_take *take);

#endif
