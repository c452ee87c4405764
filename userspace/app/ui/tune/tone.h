/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A calibration signal that ends by itself: one tone, or two in turn. */
#ifndef FXB_UI_TUNE_TONE_H
#define FXB_UI_TUNE_TONE_H

#include "modes/steady.h"

/* All zero is the initial state. */
struct tone {
	struct steady steady;
	double hz[2];
	double baud;
	uint64_t length; /* in samples */
	uint64_t done;
	double phase; /* in cycles */
};

void tone_start(struct tone *tone, double first_hz, double second_hz, double baud, double seconds);
double tone_seconds_left(const struct tone *tone);

/* A playout_fn, with the tone as its context. */
bool tone_transmit(void *context, struct text_burst *burst);

#endif
