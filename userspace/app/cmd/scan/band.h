/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The screens of "fxb scan", joined to what they show. */
#ifndef FXB_CMD_SCAN_BAND_H
#define FXB_CMD_SCAN_BAND_H

#include "cmd/scan/follower.h"
#include "cmd/scan/gallery.h"
#include "port/stream.h"
#include "scan/history.h"
#include "ui/scan/view.h"

#define HANDOVER_SAMPLES (30 * (size_t)FXB_AUDIO_HZ) /* some ten letters of the slowest Morse */

struct scan {
	struct listener listener;
	struct follower follower;
	struct gallery gallery;
	struct scan_view view;

	/* A card's audio on this dial, for the terminal to read on from. */
	struct stream stream;
	struct history *history;

	struct vfo tracked_dial; /* on which the present tracks were begun */
	double figures_s; /* when the rows last took theirs */
	bool opening; /* the band view was left for the chosen row, and not to quit */
};

/* Takes the events of the listener's port. */
void scan_take(void *context, const struct event *event);

/* The audio that comes next does not follow on from its history. */
void scan_forget_audio(struct scan *scan);

/* Once the listener is open. Gives the band view, and the view of one row, until the user quits. */
void scan_begin(struct scan *scan);
int scan_show_band(struct scan *scan, struct error *err);
int scan_show_row(struct scan *scan, const char *advice, struct error *err);

#endif
