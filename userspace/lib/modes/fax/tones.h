/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Listens for a start or stop tone, which is a rate of alternation in the video. */
#ifndef FXB_MODES_FAX_TONES_H
#define FXB_MODES_FAX_TONES_H

#include "modes/fax/signal.h"

struct tone_run {
	int64_t begin;
	int64_t end; /* 0 if there is no run */
	float level; /* the mean of the sketch */
};

struct tone_detector {
	struct tone_run run;
	int64_t present; /* for this much of the run */
	float cosine[TICK];
	float sine[TICK];
};

/* @tone is all zero. */
void tone_detector_init(struct tone_detector *tone, double hz);

/* Call after each tick. True if @tone->run has grown, and is long enough. */
bool tone_detector_listen(struct tone_detector *tone, const struct fax_signal *signal);

#endif
