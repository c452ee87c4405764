/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One line of the spectrum, followed through a window of audio, and taken out of it. */
#ifndef FXB_DSP_CARRIER_FIT_H
#define FXB_DSP_CARRIER_FIT_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

#define CARRIER_RATE_HZ 12000

#define CARRIER_TICK 16 /* samples */
#define CARRIER_STEP 8 /* ticks */
#define CARRIER_STEPS 128
#define CARRIER_LOCAL_REACH 16 /* steps to either side, in a local mean */
#define CARRIER_TICKS (CARRIER_STEPS * CARRIER_STEP)

/* In samples. It is 1.4 s: longer than any dash, or the end of a PSK31 over. */
#define CARRIER_WINDOW (CARRIER_TICKS * CARRIER_TICK)
#define CARRIER_AHEAD 2048 /* samples after the window, for which the carrier is foretold */

struct carrier {
	double hz; /* in the middle of the window */
	double hz_a_second;
	float power; /* the square of its amplitude */
};

/* Room to work in. All but @heard are relative to the carrier's course. */
struct carrier_fit {
	struct carrier carrier;
	float heard[CARRIER_STEPS]; /* 1, or 0 for a step that is left out */
	float heard_steps;
	float complex ticks[CARRIER_TICKS];
	float complex steps[CARRIER_STEPS];
	float complex mean;
	float complex local[CARRIER_STEPS]; /* the mean over a third of a second */
};

/* Leaves out all before sample @from, static, and steps with less power than a carrier of @least. */
void carrier_fit_hear(struct carrier_fit *fit, const float *window, int from, float least);

/* Starts from @guess. If @rough, that is only a frequency in the last third of a second. */
void carrier_fit_follow(struct carrier_fit *fit, const float *window, struct carrier guess,
			bool rough);

/* The power of the stronger line @hz to either side, as a share of its own. */
float carrier_fit_twin(const struct carrier_fit *fit, double hz);

/* The sample at which it came on, given that it had by number @latest. */
int carrier_fit_onset(const struct carrier_fit *fit, int latest);

/* From CARRIER_WINDOW + CARRIER_AHEAD samples, starting at number @from. */
void carrier_fit_subtract(const struct carrier_fit *fit, float *window, int from);

/* The mean power within about 40 Hz of @hz, as a struct carrier counts it. */
float carrier_power_in(const float *samples, size_t count, double hz);

#endif
