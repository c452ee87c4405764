/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes steady carriers out of the audio, and leaves audio without them exactly as it is. */
#ifndef FXB_CORE_MODEM_WHISTLES_H
#define FXB_CORE_MODEM_WHISTLES_H

#include "core/modem/line_finder.h"
#include "core/modem/notch.h"

#define FXB_WHISTLES 3

struct fxb_whistle_plan {
	struct fxb_band harmful; /* where a carrier matters */
	struct fxb_band own; /* where the signal may have a strong line of its own */
	uint32_t patience; /* ticks within which the demodulator would have claimed such a line */
	uint32_t rest; /* blocks between glances at the spectrum */
	bool own_are_ragged; /* over a turn, so that a pure line needs no patience */
	uint32_t turn; /* blocks between a notch's corrections */
};

struct fxb_whistles {
	struct fxb_whistle_plan plan;
	struct fxb_line_finder finder;
	unsigned int count;
	struct fxb_notch notches[FXB_WHISTLES];
	bool trying;
	uint32_t unclaimed; /* ticks */
	bool blamed;
	struct fxb_notch trial;
};

/* @whistles must be all zeros. */
void fxb_whistles_init(struct fxb_whistles *whistles, const struct fxb_whistle_plan *plan);

/* @reading says that the demodulator makes sense of the audio as it is. */
void fxb_whistles_remove(struct fxb_whistles *whistles, int16_t block[FXB_RX_BLOCK], bool reading);

/* A frame has just been given up. A line that was there before its end loses its cover. */
void fxb_whistles_blame(struct fxb_whistles *whistles);

#endif
