/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AFC with hindsight: delays a signal, and takes out the frequency error that it then had. */
#ifndef FXB_MODES_NARROW_TRACKER_H
#define FXB_MODES_NARROW_TRACKER_H

#include <complex.h>
#include <stdbool.h>

#define TRACKER_WINDOW 256 /* ticks */
#define TRACKER_BINS (2 * TRACKER_WINDOW)
#define TRACKER_DELAY 160 /* ticks */

/* An FFT and its buffer, which any number of trackers may share. */
struct tracker_transform;

struct tracker_transform *tracker_transform_create(void);
void tracker_transform_destroy(struct tracker_transform *transform);

/* The caller sets the first three members and zeros the rest. It may be copied. */
struct tracker {
	struct tracker_transform *transform;
	bool phase_keyed;
	double reach_hz;

	float complex window[TRACKER_WINDOW];
	unsigned int count;
	float power[TRACKER_BINS];
	double phase; /* in radians */

	bool locked;
	double offset_hz;
};

float complex tracker_put(struct tracker *tracker, float complex sample);

/* From now on the input will be @hz lower. The output goes on unbroken. */
void tracker_retune(struct tracker *tracker, double hz);

#endif
