/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sequence detector that sees through an FM discriminator to the carrier's phase. */
#ifndef FXB_CORE_MODEM_G3RUH_SEQUENCE_H
#define FXB_CORE_MODEM_G3RUH_SEQUENCE_H

#include "core/modem/trellis.h"
#include "core/link/wire.h"

#define FXB_G3RUH_BAUD 9600
#define FXB_G3RUH_BIT (FXB_CLOCK_HZ / FXB_G3RUH_BAUD) /* samples */
#define FXB_G3RUH_HISTORY 1024

struct fxb_g3ruh_guess {
	int16_t deviation_hz;
	int16_t phase_gain; /* of the survivors' loops, in 1/4096 */
	int16_t drift_gain;
};

struct fxb_g3ruh_belief {
	uint32_t phase; /* at the end of the last bit */
	int32_t drift; /* phase a bit */
};

struct fxb_g3ruh_sequence {
	struct fxb_g3ruh_guess guess;
	int32_t step; /* phase a sample at full deviation */
	int32_t turns[2][2]; /* cosine and sine of one step and of two */
	uint32_t carrier; /* the phase that the audio adds up to */
	uint32_t added; /* samples */
	struct fxb_g3ruh_belief beliefs[FXB_STATES];
	struct fxb_trellis trellis;
};

/* The audio's levels for no deviation, and from there to full. */
struct fxb_g3ruh_scale {
	int32_t dc;
	int32_t size;
};

/* @sequence must be all zeros. */
void fxb_g3ruh_sequence_init(struct fxb_g3ruh_sequence *sequence,
			     const struct fxb_g3ruh_guess *guess);

/* Takes the bit that ends at @end, in 1/256 sample, in the ring @audio. */
void fxb_g3ruh_sequence_put(struct fxb_g3ruh_sequence *sequence, const int16_t *audio, uint32_t end,
			    const struct fxb_g3ruh_scale *scale, struct fxb_decision *decision);

#endif
