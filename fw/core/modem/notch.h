/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Follows one steady line in the audio, and takes it out. */
#ifndef FXB_CORE_MODEM_NOTCH_H
#define FXB_CORE_MODEM_NOTCH_H

#include "core/math/fft.h"
#include "core/modem/modem.h"

#define FXB_NOTCH_SETTLED 6 /* turns, after which the size and the spread mean something */

/* Sizes are amplitudes, in sixteenths of a sample's step. */
struct fxb_notch {
	uint32_t blocks; /* in a turn, which ends with a correction */
	uint32_t block;
	uint32_t turns; /* so far, up to some thousands */
	int32_t memory; /* turns that the estimates rest on */

	uint32_t phase;
	uint32_t step;
	int32_t size;
	struct fxb_iq sum; /* of what is left at the line's frequency, in this turn */
	struct fxb_iq bias; /* its recent mean */
	int32_t spread; /* and mean size */
	int32_t absence; /* log odds that the line has stopped */
	uint32_t absent_turns; /* while these count, nothing is taken out */

	uint32_t wave_step;
	int16_t wave[2][FXB_RX_BLOCK]; /* cosine and sine */
};

/* @step is the line's phase a sample, to within a quarter of a cycle in @blocks. */
void fxb_notch_start(struct fxb_notch *notch, uint32_t step, uint32_t blocks);

/* @out may be @in. True if a turn has ended. */
bool fxb_notch_run(struct fxb_notch *notch, const int16_t in[FXB_RX_BLOCK],
		   int16_t out[FXB_RX_BLOCK]);

#endif
