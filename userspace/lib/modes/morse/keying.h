/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How likely it is that the key was down, for each sample of a tuned tone. */
#ifndef FXB_MODES_MORSE_KEYING_H
#define FXB_MODES_MORSE_KEYING_H

#include "modes/narrow/design.h"

#define KEYING_RING 256
#define KEYING_NOISE_TICKS 6

#define GRID_CELL_HZ 10 /* of coherent CW */
#define GRID_CELL_TICKS 25

/* Spans are in samples. */
struct keying_scale {
	int ticks; /* in a sample */
	int smoothing; /* to either side, for the envelope */
	int coherence; /* to either side, for the phase */
	int fade; /* to either side, for the level of a strong signal */
	int past; /* for the level and the noise */
	int future;
	int stride; /* between measurements of those two */
	float weakest_snr; /* of one sample, that is worth looking for */
	float hold; /* what is left of a level after one sample */
	float best_snr; /* beyond which other faults than noise matter more */
};

extern const struct keying_scale keying_tick_scale, keying_cell_scale;

/* Powers are those that a sample would have of the one thing alone. */
struct keying_sample {
	float complex value;
	float noise;
	float splash; /* of sudden changes: a little from keying, and much from clicks and crashes */
};

/* It starts as zeros. */
struct keying_splitter {
	float complex recent[KEYING_NOISE_TICKS];
};

void keying_split(struct keying_splitter *splitter, float complex value,
		  struct keying_sample *tick);

/* The caller sets the scale and zeros the rest. */
struct keying {
	struct keying_scale scale;
	float complex samples[KEYING_RING];
	float noises[KEYING_RING];
	float splashes[KEYING_RING];
	float envelope[KEYING_RING];
	unsigned int count;
	float usual_level, held_level;
	bool leaking;
	int floor_ticks; /* since there has been a floor, up to a few */

	float level;
	float span; /* the level, and what leaks while the key is up */
	float noise;
	float snr; /* as far as it can be trusted */
};

/* @floor is as from leak_at(), for the sample that came keying_delay() ago. */
void keying_put(struct keying *keying, const struct keying_sample *sample, float floor);

/* The log-likelihood ratio of the sample that came keying_delay() ago. */
float keying_evidence(const struct keying *keying);

static inline int keying_delay(const struct keying *keying)
{
	return keying->scale.future + keying->scale.smoothing;
}

/* A stretch of a tuned signal, to be judged. */
struct keyed_ticks {
	const float complex *ticks;
	const float *whole; /* for each, the power of all the audio, on the same scale */
	const float *evidence; /* for each, as from keying_evidence() */
	size_t count;
	double noise; /* the power in a bandwidth of NARROW_RATE_HZ */
};

#endif
