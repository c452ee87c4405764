/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How likely it is that the key was down, for each sample of a tuned tone. */
#ifndef FXB_MODES_MORSE_KEYING_H
#define FXB_MODES_MORSE_KEYING_H

#include "modes/narrow/design.h"

#define KEYING_RING 256

/* Spans are in samples. */
struct keying_scale {
	int smoothing; /* to either side, for the envelope */
	int coherence; /* to either side, for the phase */
	int fade; /* to either side, for the level of a strong signal */
	int past; /* for the level and the noise */
	int future;
	float weakest_snr; /* of one sample, that is worth looking for */
	float hold; /* what is left of a level after one sample */
	float best_snr; /* beyond which other faults than noise matter more */
};

/* Powers are those that a sample would have of the one thing alone. */
struct keying_sample {
	float complex value;
	float noise;
	float splash; /* of sudden changes: a little from keying, and much from clicks and crashes */
};

/* The caller sets the scale and zeros the rest. */
struct keying {
	struct keying_scale scale;
	float complex samples[KEYING_RING];
	float noises[KEYING_RING];
	float splashes[KEYING_RING];
	float envelope[KEYING_RING];
	unsigned int count;
	float held_level;

	float level;
	float noise;
	float snr; /* as far as it can be trusted */
};

void keying_put(struct keying *keying, const struct keying_sample *sample);

/* The log-likelihood ratio of the sample that came keying_delay() ago. */
float keying_evidence(const struct keying *keying);

static inline int keying_delay(const struct keying *keying)
{
	return keying->scale.future + keying->scale.smoothing;
}

#endif
