/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Audio at FXB_CLOCK_HZ to frames. The structure is large, and must not move once set up. */
#ifndef FXB_CORE_MODEM_RECEIVER_H
#define FXB_CORE_MODEM_RECEIVER_H

#include "core/modem/afsk.h"
#include "core/modem/blanker.h"
#include "core/modem/bpsk.h"
#include "core/modem/collector.h"
#include "core/modem/g3ruh.h"
#include "core/modem/modem.h"
#include "core/modem/whistles.h"

struct fxb_receiver {
	enum fxb_mode mode;
	unsigned int fill;
	int16_t block[FXB_RX_BLOCK];
	struct fxb_whistles whistles;
	struct fxb_blanker blanker;
	struct fxb_collector collector;
	union {
		struct fxb_afsk afsk;
		struct fxb_g3ruh g3ruh;
		struct fxb_bpsk bpsk;
	};
};

void fxb_receiver_init(struct fxb_receiver *rx, const struct fxb_modem_config *config,
		       fxb_frame_fn *deliver, void *context);

/* The frames are the same however the input is cut. Half a second of zeros brings out the last. */
void fxb_receiver_run(struct fxb_receiver *rx, const int16_t *in, size_t count);

bool fxb_receiver_carrier(const struct fxb_receiver *rx);

/* Is it in a run of flags, or in a frame that followed one? */
bool fxb_receiver_reading(const struct fxb_receiver *rx);

/* True if a frame has begun well since the last call. Sets its level, twist and offset so far. */
bool fxb_receiver_sighted(struct fxb_receiver *rx, struct fxb_frame *frame);

/* Likely frames that were lost to a bad FCS. */
uint32_t fxb_receiver_bad_frames(const struct fxb_receiver *rx);

/* A bit for each enum fxb_mode that works. */
uint32_t fxb_receiver_modes(void);

#endif
