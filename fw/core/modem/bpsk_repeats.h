/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Pieces a frame together from the parts of it that a meteor burst holds. */
#ifndef FXB_CORE_MODEM_BPSK_REPEATS_H
#define FXB_CORE_MODEM_BPSK_REPEATS_H

#include "core/link/hdlc.h"

/* In symbols: frames of 15 to about 60 bytes, and their flags. */
#define FXB_BPSK_SHORTEST_PERIOD 144
#define FXB_BPSK_LONGEST_PERIOD 512
#define FXB_BPSK_REPEAT_RING 1024

/* All zeros is the initial state. */
struct fxb_bpsk_repeats {
	int8_t soft[2 * FXB_BPSK_REPEAT_RING]; /* stored twice, to be read in one run */
	uint32_t count; /* downwards, so that older symbols lie further on */
	int32_t likeness[FXB_BPSK_LONGEST_PERIOD + 1]; /* by period */
	struct fxb_deframer deframer;
};

/* @soft is 0 for a symbol of which nothing is known. */
void fxb_bpsk_repeats_put(struct fxb_bpsk_repeats *repeats, int8_t soft);

/* True if the latest symbols add up to a frame, which is then in the deframer. */
bool fxb_bpsk_repeats_combine(struct fxb_bpsk_repeats *repeats);

#endif
