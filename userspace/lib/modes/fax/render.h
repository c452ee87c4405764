/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a take into a picture. */
#ifndef FXB_MODES_FAX_RENDER_H
#define FXB_MODES_FAX_RENDER_H

#include "base/picture.h"
#include "modes/fax/take.h"

/* Whatever is 0 is found from the signal, or has its usual value. */
struct fax_options {
	struct fax_format format;
	bool clock_fixed;
	double clock_ppm;
	double max_minutes;
	bool manual; /* a picture starts at once, and tones and phasing are ignored */
	bool plain; /* no noise reduction */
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

struct fax_picture fax_render(const struct fax_signal *signal, struct fax_take take,
			      const struct fax_options *options, bool draft);

#endif
