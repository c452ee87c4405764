/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cuts a transmission that runs on without a break into text bursts. */
#ifndef FXB_MODES_STEADY_H
#define FXB_MODES_STEADY_H

#include "modes/mode.h"

/*
 * Writes the next @max samples, the first of which will be sample @at.
 * Returns fewer than @max only when the transmission is over.
 */
typedef size_t steady_fn(void *context, float *samples, size_t max, uint64_t at);

/* All zero is the initial state. Set @sending to start, and clear it to abort. */
struct steady {
	bool sending; /* cleared at the end of the transmission */
	bool keyed; /* a burst has gone out, but no last one */
	uint64_t position; /* of the next sample */
};

/* The whole of a mode's transmit(). After an abort it gives one last, silent sample. */
bool steady_transmit(struct steady *steady, struct burst *burst, steady_fn *render, void *context);

#endif
