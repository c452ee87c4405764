/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The screen of fxb meteor: the window, the journal, our frame and the next message. */
#ifndef FXB_UI_METEOR_VIEW_H
#define FXB_UI_METEOR_VIEW_H

#include "modes/meteor/schedule.h"
#include "ui/editor.h"
#include "ui/meteor/journal.h"

struct meteor_view {
	const struct meteor_schedule *schedule;
	const struct meteor_journal *journal;
	const struct editor *editor;
	const char *frame; /* that we send, as text */
	int64_t now_ms;
	bool carrier;
};

void meteor_view_draw(const struct meteor_view *view, struct area area);

#endif
