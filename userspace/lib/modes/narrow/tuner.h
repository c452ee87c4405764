/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From audio to ticks: picks out a narrow signal, and holds its carrier at 0 Hz. */
#ifndef FXB_MODES_NARROW_TUNER_H
#define FXB_MODES_NARROW_TUNER_H

#include "dsp/baseband.h"
#include "dsp/line_tracker.h"
#include "modes/narrow/follower.h"

#define TUNER_REACH_HZ 30 /* of the AFC, from wherever it has the signal */
#define TUNER_WHOLES 1024 /* ticks: more than the longest delay */
#define TICK_SAMPLES 48
_Static_assert(TEXT_RATE_HZ == TICK_SAMPLES * NARROW_RATE_HZ, "a tick is whole samples");

/* A copy runs on by itself, but only the original is freed. */
struct tuner {
	const struct narrow_design *design;
	struct fft *line_fft, *ridge_fft;

	struct baseband baseband;
	double centre_hz; /* of that */
	struct line_tracker tracker;
	float complex ahead; /* what will come NARROW_FORESIGHT after the latest tick */

	/* For a design that foresees: the power of all the audio, on the scale of the ticks. */
	float whole; /* during the latest tick */
	float wholes[TUNER_WHOLES];
	size_t whole_place; /* samples, from the start of the first tick */

	/* Either the baseband gives ticks, */
	float complex filtered;
	bool waiting; /* to be taken */

	/* or a wider slice for a follower. */
	bool following;
	double complex oscillator, turn; /* that put the slice's tones back where they were */
	struct follower follower;
	float moves_hz[LINE_DELAY + 1]; /* the follower's, for the ticks that the tracker holds */
};

/* -1 if there is no memory. It needs freeing even then, and tuning before use. */
int tuner_init(struct tuner *tuner, const struct narrow_design *design);
void tuner_free(struct tuner *tuner);

/* Starts afresh. */
void tuner_tune(struct tuner *tuner, double hz, bool afc);

/* No more than TICK_SAMPLES at a time, and then take ticks until there are none. */
void tuner_put(struct tuner *tuner, const float *samples, size_t count);
bool tuner_take(struct tuner *tuner, float complex *tick);

/* Tick n, from 0, is centred on sample (n + 1) * TICK_SAMPLES - 1 - delay. */
size_t tuner_delay(const struct tuner *tuner);

/* Keeps a drifting signal in the middle of the filter. Only for one that is being read. */
void tuner_recentre(struct tuner *tuner);

/* It has lately followed marks of a tone, and so is not on the mere skirt of a signal. */
bool tuner_has_tone(const struct tuner *tuner);

/* The carrier of the latest tick. */
double tuner_hz(const struct tuner *tuner);

#endif
