/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a meteor-scatter station heard and sent: a line a burst on screen, a line a frame in the log. */
#ifndef FXB_UI_METEOR_JOURNAL_H
#define FXB_UI_METEOR_JOURNAL_H

#include <time.h>

#include "modes/meteor/bursts.h"
#include "net/frame_text.h"
#include "ui/pane.h"

/* The caller sets the pane, and zeros the rest. */
struct meteor_journal {
	struct pane *pane;
	struct bursts bursts;

	/* The run of like frames that is still coming in, if @copies is not 0. */
	char text[FRAME_TEXT_SIZE];
	unsigned int copies;
	time_t first_heard;
	const char *window;
	bool for_us;
	int level; /* the best, in 0.1 dB */
	char offset_hz[8]; /* as shown */
};

/* @window is the name of the window, and must last. */
void meteor_journal_heard(struct meteor_journal *journal, const struct fxb_rx_frame *frame,
			  time_t now, const char *window, bool for_us);
void meteor_journal_sent(struct meteor_journal *journal, const uint8_t *data, size_t size,
			 time_t now, const char *window);

/* Ends the burst if the card's clock has left it behind. */
void meteor_journal_clock(struct meteor_journal *journal, uint32_t card_time);
void meteor_journal_end_burst(struct meteor_journal *journal);

void meteor_journal_draw(const struct meteor_journal *journal, struct area area);

#endif
