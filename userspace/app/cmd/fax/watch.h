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

	struct port *port;
	struct spectrum *spectrum; /* fed if there is one */
	struct picture *last; /* the last that was finished */
	unsigned int unsaved; /* pictures */
};

/* Runs until the user or the input ends it. */
int watch_on_screen(struct watch *watch, struct error *err);

#endif
