/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Audio at FAX_AUDIO_HZ in, whole pictures out. */
#ifndef FXB_MODES_FAX_RECEIVER_H
#define FXB_MODES_FAX_RECEIVER_H

#include "modes/fax/framer.h"
#include "modes/fax/render.h"

#define FAX_DEFAULT_MINUTES 30

/* Whatever is 0 is found from the signal, or has its usual value. */
struct fax_options {
	struct fax_format format;
	struct fax_rendering rendering;
	bool clock_fixed;
	double clock_ppm;
	double max_minutes;
	bool manual; /* a picture starts at once, and tones and phasing are ignored */
	bool plain; /* no noise reduction */
};

/* It takes over @picture->picture, which is NULL only if memory has run out. */
typedef void fax_finished_fn(void *context, struct fax_picture *picture, enum fax_ending ending);

struct fax_status {
	enum fax_state state;
	double clock_s; /* from the start of reception */

	/* Of the picture that is arriving; 0 if there is none. */
	struct fax_format format;
	double seconds;
	size_t lines;
};

struct fax_receiver;

/* NULL if there is no memory. */
struct fax_receiver *fax_receiver_create(const struct fax_options *options,
					 fax_finished_fn *finished, void *context);
void fax_receiver_destroy(struct fax_receiver *receiver);

void fax_receiver_feed(struct fax_receiver *receiver, const float *samples, size_t count);

/* Starts a picture now, unless one is arriving. */
void fax_receiver_start(struct fax_receiver *receiver);

/* Finishes the picture that is arriving, if any. Call it at the end of the input too. */
void fax_receiver_stop(struct fax_receiver *receiver);

struct fax_status fax_receiver_status(const struct fax_receiver *receiver);

/* A quick rendering of what has arrived so far. */
struct fax_picture fax_receiver_draft(const struct fax_receiver *receiver);

#endif
