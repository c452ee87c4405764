/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A stretch of signal that holds one picture, and the steps that find the picture in it. */
#ifndef FXB_MODES_FAX_TAKE_H
#define FXB_MODES_FAX_TAKE_H

#include "modes/fax/signal.h"

struct fax_take {
	struct fax_format format; /* complete */
	int64_t begin;
	int64_t end;
	double period;
	bool period_fixed; /* by the user */

	/* The rest is known from phasing, or for the levels from fax_levels_find(). */
	bool phased;
	bool inverted;
	double period_error; /* its deviation, as a share of it */
	double origin; /* the start of a line */
	float black; /* in the units of the sketch */
	float white;
	bool unsure; /* of those two */
};

struct fax_layout {
	size_t lines;
	double period;
	double *start; /* the time of each line */
};

/* From 0 for black to 1 for white. */
struct fax_video {
	double begin; /* the time of the first sample */
	unsigned int ratio; /* samples for each of the sketch */
	size_t count;
	float *level; /* the variance lies in the same block */
	float *variance; /* of each level; NULL if it is not known */
};

enum fax_effort {
	FAX_DRAFT, /* quick and blurred */
	FAX_PLAIN, /* all the detail, and all the noise */
	FAX_BEST,
};

/* Those that follow give false if there is no memory. The caller frees the result either way. */

/* The lines whose middles lie within @take, without slant or sideways jumps. */
bool fax_layout_straight(const struct fax_signal *signal, const struct fax_take *take,
			 struct fax_layout *layout);

/* The same, and they start at the picture's edge. */
bool fax_layout_find(const struct fax_signal *signal, const struct fax_take *take,
		     struct fax_layout *layout);

/* The same for APT, by its sync words. Leaves out the noise before and after a pass. */
bool apt_layout_find(const struct fax_signal *signal, const struct fax_take *take,
		     struct fax_layout *layout);

/* Settles black and white: the tuning of FM, and the gain of AM. */
bool fax_levels_find(const struct fax_signal *signal, struct fax_take *take);

/* Covers @take and two lines to either side, as far as they are held. */
bool fax_demodulate(const struct fax_signal *signal, const struct fax_take *take,
		    enum fax_effort effort, struct fax_video *video);

#endif
