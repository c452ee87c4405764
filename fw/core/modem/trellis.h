/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The bookkeeping of a Viterbi detector for frequency-shift keying. The phase
 * of such a signal depends on how many ones it has sent, so that count is the
 * state: paths are compared only when nothing to come could tell them apart.
 * What each survivor believes of the signal is its user's affair.
 */
#ifndef FXB_CORE_MODEM_TRELLIS_H
#define FXB_CORE_MODEM_TRELLIS_H

#include "core/modem/lane.h"

#define FXB_STATES 4
#define FXB_TRELLIS_DELAY 10 /* bits by which decisions trail */
#define FXB_TRELLIS_MEMORY 16

struct fxb_path {
	int32_t score; /* over the best of the step before */
	uint32_t levels; /* the newest in bit 0 */
};

struct fxb_merge {
	uint16_t margin;
	uint16_t rival;
};

struct fxb_trellis {
	struct fxb_path paths[FXB_STATES];
	struct fxb_merge merges[FXB_TRELLIS_MEMORY][FXB_STATES];
	unsigned int step;
	unsigned int best;
};

/* @trellis must be all zeros. */
void fxb_trellis_init(struct fxb_trellis *trellis);

/*
 * Takes the gain of each branch, by the state that it leaves and the level that it adds; a clean
 * bit's correlation is FXB_CLEAN_MARGIN. Sets the level, margin and rival of an earlier bit.
 */
void fxb_trellis_step(struct fxb_trellis *trellis, int32_t gains[FXB_STATES][2],
		      struct fxb_decision *decision);

/* The level that the survivor in @state has just added. */
static inline unsigned int fxb_trellis_level(const struct fxb_trellis *trellis, unsigned int state)
{
	return trellis->paths[state].levels & 1;
}

/* The state that it came from. */
static inline unsigned int fxb_trellis_origin(const struct fxb_trellis *trellis, unsigned int state)
{
	return (state - fxb_trellis_level(trellis, state)) % FXB_STATES;
}

#endif
