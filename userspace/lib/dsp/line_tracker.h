/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AFC with hindsight: delays a signal, and takes out the frequency error that it then had. */
#ifndef FXB_DSP_LINE_TRACKER_H
#define FXB_DSP_LINE_TRACKER_H

#include <stdbool.h>

#include "dsp/fft.h"

#define LINE_WINDOW 256 /* samples */
#define LINE_BINS (2 * LINE_WINDOW)
#define LINE_DELAY 160 /* samples */

/* It may be copied. */
struct line_tracker {
	const struct fft *fft;
	double rate_hz;
	bool phase_keyed;
	double reach_hz;
	float taper[LINE_WINDOW];

	float complex window[LINE_WINDOW];
	unsigned int count;
	float power[LINE_BINS]; /* with 0 Hz in the middle */
	double phase; /* in turns */
	float complex correction; /* that the latest output was multiplied by */

	bool locked;
	double offset_hz;
};

/* @fft is complex, of LINE_BINS. Any number of trackers may share it. */
void line_tracker_init(struct line_tracker *tracker, const struct fft *fft, double rate_hz,
		       bool phase_keyed, double reach_hz);

float complex line_tracker_put(struct line_tracker *tracker, float complex sample);

/* From now on the input will be @hz lower. The output goes on unbroken. */
void line_tracker_retune(struct line_tracker *tracker, double hz);

#endif
