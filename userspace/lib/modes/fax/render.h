/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a take into a picture. */
#ifndef FXB_MODES_FAX_RENDER_H
#define FXB_MODES_FAX_RENDER_H

#include "modes/fax/video.h"
#include "base/picture.h"

/* The user's corrections. All zero leaves everything automatic. */
struct fax_rendering {
	bool tuning_fixed; /* black and white are where the format says */
	double line_start; /* pixels; the column that is to become the first */
	double black_lift; /* this much of the scale above black is black too */
	double white_cut; /* and this much below white is white */
};

struct fax_picture {
	struct picture *picture; /* NULL if there is none; the caller frees it */
	struct fax_format format; /* with the centre and shift as measured */
	double clock_ppm; /* positive if our clock is the faster */
	double begin_s; /* from the start of reception */
	bool phased;
	bool unsure; /* of the tuning, and so of the greys */
	bool no_memory; /* is why there is none */
};

struct fax_picture fax_render(const struct fax_signal *signal, const struct fax_take *take,
			      const struct fax_rendering *rendering, enum fax_effort effort);

#endif
