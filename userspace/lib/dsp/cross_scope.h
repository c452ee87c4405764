/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The crossed-ellipse tuning scope: mark deflects sideways, and space up and down. */
#ifndef FXB_DSP_CROSS_SCOPE_H
#define FXB_DSP_CROSS_SCOPE_H

#include <stddef.h>
#include <stdint.h>

#define CROSS_SCOPE_POINTS 6000 /* the afterglow, in samples */

struct resonator {
	float gain;
	float feedback[2];
	float state[2];
};

/* All zero, then cross_scope_tune(), is the initial state. */
struct cross_scope {
	struct resonator mark;
	struct resonator space;
	float x[CROSS_SCOPE_POINTS]; /* rings */
	float y[CROSS_SCOPE_POINTS];
	size_t next;
};

void cross_scope_tune(struct cross_scope *scope, double rate_hz, double mark_hz, double space_hz);
void cross_scope_feed(struct cross_scope *scope, const float *samples, size_t count);

/* Sets to 1 the dots, of @size by @size from the top left, on which the trace dwells. */
void cross_scope_plot(const struct cross_scope *scope, uint8_t *dots, int size);

#endif
