/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines that tones draw on a waterfall, in short pieces, each with its course and its level. */
#ifndef FXB_MODES_NARROW_RIDGES_H
#define FXB_MODES_NARROW_RIDGES_H

#include <stdbool.h>
#include <stdint.h>

#include "dsp/fft.h"

#define RIDGE_RATE_HZ 1000
#define RIDGE_WINDOW 48 /* samples */
#define RIDGE_HOP 8 /* frame n is centred on sample (n + 1) * RIDGE_HOP - RIDGE_WINDOW / 2 */
#define RIDGE_BINS 64
#define RIDGE_BIN_HZ ((double)RIDGE_RATE_HZ / RIDGE_BINS)
#define RIDGE_FRAMES 16 /* in a piece, at the most */
#define RIDGE_REACH_HZ 300

#define RIDGES_AT_ONCE 8
#define RIDGE_NOISE_FRAMES 32

/* Times count frames. */
struct ridge {
	int64_t start, end; /* the first frame, and the one after the last */
	int64_t began; /* the start of the tone's first piece */
	float power; /* the greatest */
	float snr; /* of that, in one frame */
	float hz; /* the mean */
	float low_hz, high_hz; /* of its firm part */
	float course_hz[RIDGE_FRAMES];
	float powers[RIDGE_FRAMES];
};

/* It may be copied. */
struct ridge_finder {
	const struct fft *fft;
	float taper[RIDGE_WINDOW];
	int64_t frames;
	float spectra[RIDGE_NOISE_FRAMES][RIDGE_BINS]; /* of every other frame */
	float noise;
	struct ridge open[RIDGES_AT_ONCE];
	size_t open_count;
};

/* @fft is complex, of RIDGE_BINS. Any number of finders may share it. */
void ridge_finder_init(struct ridge_finder *finder, const struct fft *fft);

/*
 * Takes the next frame's samples, and looks to either side of @around_hz. In the
 * samples, tones lie at their own frequencies, modulo the rate. Returns the number
 * of pieces that have ended.
 */
size_t ridge_finder_put(struct ridge_finder *finder, const float complex window[RIDGE_WINDOW],
			double around_hz, struct ridge ended[RIDGES_AT_ONCE]);

#endif
