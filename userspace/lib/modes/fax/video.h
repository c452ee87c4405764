/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The demodulated video of a take, from 0 for black to 1 for white. */
#ifndef FXB_MODES_FAX_VIDEO_H
#define FXB_MODES_FAX_VIDEO_H

#include "modes/fax/levels.h"

struct fax_video {
	double begin; /* the time of the first sample */
	unsigned int ratio; /* samples for each of the sketch */
	size_t count;
	float *level; /* the caller frees it, even after a failure, and the variance goes with it */
	float *variance; /* of each level; NULL if it is not known */
};

enum fax_effort {
	FAX_DRAFT, /* quick and blurred */
	FAX_PLAIN, /* all the detail, and all the noise */
	FAX_BEST,
};

/* Covers the times @from to @to, as far as they are held. False if there is no memory. */
bool fax_demodulate(struct fax_video *video, const struct fax_signal *signal, int64_t from,
		    int64_t to, const struct fax_levels *levels, enum fax_effort effort);

#endif
