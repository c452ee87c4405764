/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Audio at FAX_AUDIO_HZ in, whole pictures out. */
#ifndef FXB_MODES_FAX_RECEIVER_H
#define FXB_MODES_FAX_RECEIVER_H

#include "modes/fax/render.h"

#define FAX_DEFAULT_MINUTES 30
#define FAX_LOST_AFTER_S 90 /* so long without a signal ends a picture */

enum fax_ending {
	FAX_END_STOP_TONE,
	FAX_END_NEXT_PICTURE,
	FAX_END_SIGNAL_LOST,
	FAX_END_LENGTH,
	FAX_END_ASKED,
};

enum fax_state {
	FAX_WAITING,
	FAX_START_TONE,
	FAX_PHASING,
	FAX_RECEIVING,
	FAX_FADED,
	FAX_STOP_TONE,
};

/* It takes over @picture->picture, which is NULL only if memory has run out. */
typedef void fax_finished_fn(void *context, struct fax_picture *picture, enum fax_ending ending);

struct fax_receiver;

/* NULL if there is no memory. */
struct fax_receiver *fax_receiver_create(const struct fax_options *options,
					 fax_finished_fn *finished, void *context);
void fax_receiver_destroy(struct fax_receiver *rx);

void fax_receiver_feed(struct fax_receiver *rx, const float *samples, size_t count);

/* Starts a picture now, unless one is arriving. */
void fax_receiver_start(struct fax_receiver *rx);

/* Finishes the picture that is arriving, if any. Call it at the end of the input too. */
void fax_receiver_stop(struct fax_receiver *rx);

enum fax_state fax_receiver_state(const struct fax_receiver *rx);

/* The picture that is arriving, as it would be if no more of it came. False if there is none. */
bool fax_receiver_take(const struct fax_receiver *rx, struct fax_take *take);

/* A quick rendering of what has arrived so far. */
struct fax_picture fax_receiver_draft(const struct fax_receiver *rx);

#endif
