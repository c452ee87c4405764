/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decides where in a signal each picture begins and ends. */
#ifndef FXB_MODES_FAX_FRAMER_H
#define FXB_MODES_FAX_FRAMER_H

#include "modes/fax/take.h"

/* It looks this far back before a picture, or before the present. */
#define FRAMER_HISTORY SECONDS(60)

/* So long without a signal ends a picture. */
#define FAX_LOST_AFTER_S 90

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

struct fax_framer_params {
	const struct fax_signal *signal;
	struct fax_format format; /* a line rate or IOC of 0 is to be found */
	int64_t max_length;
	bool manual; /* pictures start and stop only when told to, or at the longest length */

	/* A take may prove too short to be a picture. */
	void (*cut)(void *context, const struct fax_take *take, enum fax_ending ending);
	void *context;
};

struct fax_framer;

struct fax_framer *fax_framer_create(const struct fax_framer_params *params);
void fax_framer_destroy(struct fax_framer *framer);

/* Call after each tick of the signal. */
void fax_framer_listen(struct fax_framer *framer);

/* These do nothing if a picture is arriving already, or if none is. */
void fax_framer_start(struct fax_framer *framer);
void fax_framer_stop(struct fax_framer *framer);

enum fax_state fax_framer_state(const struct fax_framer *framer);

/* The picture that is arriving, as it would be if no more of it came. False if there is none. */
bool fax_framer_take(const struct fax_framer *framer, struct fax_take *take);

#endif
