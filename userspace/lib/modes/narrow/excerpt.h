/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For the odds() of a narrow mode: one signal of a clip, as that mode's reader would be given it. */
#ifndef FXB_MODES_NARROW_EXCERPT_H
#define FXB_MODES_NARROW_EXCERPT_H

#include "modes/narrow/design.h"
#include "modes/odds.h"

struct excerpt {
	/* Where AFC had the carrier, while the signal was strong. */
	double first_hz, last_hz;
	double low_hz, high_hz;

	double noise; /* the clip's, as the power in a bandwidth of NARROW_RATE_HZ */
	size_t count;
	float *whole; /* for each tick, as a tuner gives it */
	float complex ticks[]; /* a sine of amplitude A has a size of A */
};

/* Of the signal within 30 Hz of @hz. NULL if there is no memory. Release it with free(). */
struct excerpt *excerpt_create(const struct clip *clip, const struct narrow_design *design,
			       double hz);

/* The ticks hold far more than the spectrum does there: a strong signal leaks in from afar. */
bool excerpt_is_leakage(const struct excerpt *excerpt, const struct clip *clip);

/*
 * Fills in all of a verdict but its odds and words. @snr is as in a struct
 * narrow_reading, and @width_hz what the signal fills while its carrier is still.
 */
void excerpt_describe(const struct excerpt *excerpt, const struct mode *mode, double snr,
		      double width_hz, struct verdict *verdict);

#endif
