/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps watch on a card for pictures, with or without a screen. */
#ifndef FXB_CMD_FAX_WATCH_H
#define FXB_CMD_FAX_WATCH_H

#include "cmd/fax/album.h"
#include "cmd/fax/board_video.h"
#include "dsp/spectrum.h"
#include "ui/screen.h"

struct watch {
	struct card *card;
	struct fax_options options;
	struct album album;
	bool print_names;

	struct stream stream;
	struct board_video board;
	struct fax_receiver *receiver;
	struct spectrum *spectrum; /* fed if there is one */
	struct picture *last; /* the last that was finished */
	bool failing; /* and has said so */
	unsigned int unsaved; /* pictures */
};

/* The caller has set the first four members, and left the rest zero. */
int watch_start(struct watch *watch, struct error *err);

/* Saves what has arrived. Returns @result, or -1 if any picture could not be saved. */
int watch_end(struct watch *watch, int result, struct error *err);

void watch_receive(struct watch *watch, const union fxb_message *msg);

/* Call often: it keeps drafts, and notices a card that has gone. */
void watch_tend(struct watch *watch);

/* These two run until the user or the input ends it. */
int watch_unattended(struct watch *watch, struct error *err);
int watch_on_screen(struct watch *watch, struct screen *screen, struct error *err);

#endif
