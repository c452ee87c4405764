/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sequence detector for two tones that keep their phase. */
#ifndef FXB_CORE_MODEM_AFSK_SEQUENCE_H
#define FXB_CORE_MODEM_AFSK_SEQUENCE_H

#include "core/modem/afsk_branch.h"
#include "core/modem/trellis.h"

#define FXB_SIZE_MEMORY 4

struct fxb_afsk_belief {
	uint32_t phase; /* at the end of the last bit */
	int32_t skew; /* half the phase of mark over space: timing error and phase distortion */
	int32_t drift; /* phase a bit from mistuning, common to both tones */
	int32_t spread; /* and from a wrong shift */
};

struct fxb_afsk_sequence {
	struct fxb_afsk_belief beliefs[FXB_STATES];
	int32_t level; /* the tones' mean size */
	int32_t twist; /* mark is 1 + this of the mean, and space 1 - this; Q16 */
	int32_t sizes[FXB_SIZE_MEMORY][2]; /* in the last few bits */
	struct fxb_trellis trellis;
};

/* @sequence must be all zeros. */
void fxb_afsk_sequence_init(struct fxb_afsk_sequence *sequence);

/* @error is the phase that each tone is thought to gain in a bit. Sets all but the time. */
void fxb_afsk_sequence_put(struct fxb_afsk_sequence *sequence, const struct fxb_afsk_bit *bit,
			   const int32_t error[2], struct fxb_decision *decision);

#endif
