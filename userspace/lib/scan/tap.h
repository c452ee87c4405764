/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Makes audio of part of a band, as an SSB or an FM radio would, from any time that it holds. */
#ifndef FXB_SCAN_TAP_H
#define FXB_SCAN_TAP_H

#include "scan/band.h"
#include "scan/span.h"

struct tap_params {
	unsigned int rate_hz; /* of the audio: BAND_TICK_HZ, or 2 or 4 times that */
	double dial_hz; /* SSB: from tap_dial_hz(); FM: the middle of the channel */
	double fm_width_hz; /* 0 for SSB. Real audio has come through an FM radio already. */
};

typedef void tap_fn(void *context, const float *samples, size_t count);

struct tap;

/* The dial that makes a tone that suits any mode of what lies at @hz. Audio is seldom moved. */
double tap_dial_hz(const struct band *band, double hz);

/* NULL if there is no memory. */
struct tap *tap_create(const struct band *band, const struct tap_params *params, int64_t from);
void tap_destroy(struct tap *tap);

/* The tick that it has reached. During a call of @hear, that is the end of those samples. */
int64_t tap_place(const struct tap *tap);

/* In SSB, noise takes the place of @others, except within @own, and those of less power. */
void tap_run(struct tap *tap, int64_t until, struct spans others, struct span own, tap_fn *hear,
	     void *context);

#endif
