/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bits as frequency-shift keyed audio. */
#ifndef FXB_MODES_TELEPRINTER_MODULATOR_H
#define FXB_MODES_TELEPRINTER_MODULATOR_H

#include "modes/teleprinter/params.h"

#define MODULATOR_EDGE_BITS 0.15 /* the length of a change of tone */
#define MODULATOR_FADE_SAMPLES 24

/* All zero is the initial state, from which the carrier fades in. */
struct modulator {
	uint32_t bits; /* still to begin, the next one lowest; marks follow them */
	double left; /* of all that was loaded, in bits */
	double bit_left; /* of the present bit */
	bool mark;
	double edge; /* from 0 at space to 1 at mark */
	double phase; /* in cycles */
	unsigned int fade; /* up to MODULATOR_FADE_SAMPLES */
	bool closing;
};

/* Sends the @count low bits of @bits, the lowest first, and then @rest bits of mark. */
void modulator_load(struct modulator *modulator, uint32_t bits, unsigned int count, double rest);

/* Fades out, on the last tone. */
void modulator_close(struct modulator *modulator);

/* Returns fewer than @max when it has sent what was loaded. */
size_t modulator_render(struct modulator *modulator, const struct fsk_params *params,
			float *samples, size_t max);

#endif
