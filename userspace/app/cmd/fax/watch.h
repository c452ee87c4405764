/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps watch on a card for pictures, with or without a screen. */
#ifndef FXB_CMD_FAX_WATCH_H
#define FXB_CMD_FAX_WATCH_H

#include "cmd/fax/album.h"
#include "dsp/spectrum.h"
#include "port/on_card.h"
#include "ui/screen.h"

struct watch {
	struct card *card;
	struct album album;
	bool print_names;
	bool manual;

	struct port *port;
	struct spectrum *spectrum; /* fed if there is one */
	struct picture *last; /* the last that was finished */
	bool failing; /* and has said so */
	unsigned int unsaved; /* pictures */
};

/* The caller has set the first four members, and left the rest zero. */
int watch_start(struct watch *watch, const struct setup *setup, struct error *err);

/* Saves what has arrived. Returns @result, or -1 if any picture could not be saved. */
int watch_end(struct watch *watch, int result, struct error *err);

/* Call often: it keeps drafts. */
void watch_tend(struct watch *watch);

/* These two run until the user or the input ends it. */
int watch_unattended(struct watch *watch, struct error *err);
int watch_on_screen(struct watch *watch, struct error *err);

#endif
