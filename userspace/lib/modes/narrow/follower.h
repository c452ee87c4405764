/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A mixer that follows a keyed tone through steps, slides and chirp, and the filter behind it. */
#ifndef FXB_MODES_NARROW_FOLLOWER_H
#define FXB_MODES_NARROW_FOLLOWER_H

#include "modes/narrow/design.h"
#include "modes/narrow/pursuit.h"

#define FOLLOWER_RING 2048 /* samples */
#define FOLLOWER_QUEUE 64
#define FOLLOWER_DELAY 36 /* samples, in the filter */
#define FOLLOWER_TAPS (2 * FOLLOWER_DELAY + 1)

/* It may be copied. */
struct follower {
	struct ridge_finder finder;
	struct pursuit pursuit;
	struct ridge queue[FOLLOWER_QUEUE]; /* that await judgement */
	size_t queued;

	float complex samples[FOLLOWER_RING + RIDGE_WINDOW]; /* with the first few again */
	float aims_hz[FOLLOWER_RING / RIDGE_HOP]; /* for each frame; 0 to stay */
	int64_t written, read; /* samples */
	int64_t restless_until, aimed_until, kept_at; /* frames */
	double aim_hz; /* the latest */

	double mixer_hz;
	double moved_hz; /* the part of that which comes from following */
	double offset_hz; /* where the tone is to lie in the output; the caller sets it */
	double complex oscillator, turn;
	float taps[FOLLOWER_TAPS];
	float mixed[2][2 * FOLLOWER_TAPS]; /* real and imaginary, each twice over */
};

/* @fft is as for a ridge finder. The filter is at half its gain @cutoff_hz from the tone. */
void follower_init(struct follower *follower, const struct fft *fft, double hz, double cutoff_hz);

/* At RIDGE_RATE_HZ, with tones as for a ridge finder. Every few, take all the ticks there are. */
void follower_put(struct follower *follower, float complex sample);

/* They come a sixth of a second late, or up to 1.5 s while a leap is in doubt. */
bool follower_take(struct follower *follower, float complex *tick);

/* The signal is being read, @hz above the mixer. Unless told so, it goes back where it began. */
void follower_keep(struct follower *follower, double hz);

/* Where the tone is in the latest samples. */
double follower_ahead_hz(const struct follower *follower);

#endif
