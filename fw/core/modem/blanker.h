/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes clicks and short crashes of static out of the audio. */
#ifndef FXB_CORE_MODEM_BLANKER_H
#define FXB_CORE_MODEM_BLANKER_H

#include "core/modem/modem.h"

#define FXB_BLANKER_MAX_DELAY 8 /* blocks */

struct fxb_blanker {
	unsigned int delay;
	unsigned int fall_shift;
	unsigned int filled;
	unsigned int newest;
	int32_t dc; /* Q8 */
	int32_t level; /* the usual peak; Q8 */
	int32_t last; /* sample given out */
	int16_t highs[FXB_BLANKER_MAX_DELAY + 1];
	int16_t lows[FXB_BLANKER_MAX_DELAY + 1];
	int16_t blocks[FXB_BLANKER_MAX_DELAY + 1][FXB_RX_BLOCK];
};

/*
 * @blanker must be all zeros. What is loud for longer than @delay blocks is let through, and is
 * remembered for 2^@fall_shift.
 */
void fxb_blanker_init(struct fxb_blanker *blanker, unsigned int delay, unsigned int fall_shift);

/*
 * Replaces @block with the one from the delay ago, and returns that as it was before blanking.
 * NULL until there is one.
 */
const int16_t *fxb_blanker_run(struct fxb_blanker *blanker, int16_t block[FXB_RX_BLOCK]);

#endif
