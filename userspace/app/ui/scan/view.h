/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The screen of "fxb scan": a waterfall, the rows, and in what is left the chosen row's text. */
#ifndef FXB_UI_SCAN_VIEW_H
#define FXB_UI_SCAN_VIEW_H

#include "ui/mouse.h"
#include "ui/pane.h"
#include "ui/scan/roster.h"
#include "ui/waterfall.h"

/* Which row was on each line of the list. */
struct listing {
	struct area area;
	unsigned int serials[ROWS_MOST];
};

struct scan_view {
	/* The command sets these, and zeros the rest. */
	struct roster roster;
	struct waterfall *waterfall;
	double low_hz, high_hz; /* the band; audio's grows to hold its signals */
	bool iq;
	bool dial_awaited; /* a radio has been asked, and has not told */
	const char *advice; /* under the text, in the view of one row */

	unsigned int zoom; /* halvings of the band */
	double middle_hz; /* of what is shown of it */
	bool waterfall_hidden;
	struct area waterfall_area;

	int chosen_line; /* of the list */
	struct listing listing, former_listing;
	int64_t relisted_ms;

	struct pane *pane;
	unsigned int pane_serial;
	uint64_t pane_total; /* of that row, when the pane was last brought up to date */
};

void scan_view_release(struct scan_view *view);

void scan_view_draw(struct scan_view *view, struct area body);

/* The chosen row's text alone. The pane that the first gives stays as long as that is drawn. */
struct pane *scan_view_fresh_pane(struct scan_view *view);
void scan_view_draw_row(struct scan_view *view, struct area body);

/* "14071.50 kHz", or with no dial, "1500 Hz". */
struct frequency_text {
	char text[32];
};

struct frequency_text scan_view_frequency(const struct scan_view *view, const struct row *row);

/* "14070.00 kHz USB" */
struct frequency_text scan_dial_text(struct vfo dial);

/* pointing.c. These return true if the chosen row is to be opened. */
bool scan_view_key(struct scan_view *view, int key);
bool scan_view_mouse(struct scan_view *view, const struct mouse *mouse);

#endif
