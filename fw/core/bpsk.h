/* SPDX-License-Identifier: GPL-2.0-or-later */
/* 1200 Bd BPSK at FXB_CLOCK_HZ to frames, plain or scrambled, on any carrier in an SSB channel. */
#ifndef FXB_CORE_BPSK_H
#define FXB_CORE_BPSK_H

#include "core/bpsk_repeats.h"
#include "core/bpsk_symbols.h"
#include "core/bpsk_tuner.h"
#include "core/hdlc.h"
#include "core/modem.h"

struct fxb_bpsk_reader {
	uint32_t scrambler;
	uint32_t nrzi;
	uint32_t idle_flags; /* ahead of the frame in hand */
	struct fxb_deframer deframer;
};

struct fxb_bpsk {
	fxb_frame_fn *deliver;
	void *context;
	int32_t nominal_hz;

	struct fxb_bpsk_tuner tuner;
	struct fxb_bpsk_symbols symbols;
	struct fxb_bpsk_reader readers[FXB_BPSK_VIEWS][2]; /* plain and scrambled */
	struct fxb_bpsk_repeats repeats;

	uint32_t levels; /* the latest symbols, the newest in bit 0 */
	int32_t reversals; /* how often they change, in Q16 */
	int32_t strength; /* their amplitude at the input */
	int32_t carrier_hz;
	uint32_t since_frame; /* symbols */
	uint32_t bad_frames;
};

void fxb_bpsk_init(struct fxb_bpsk *bpsk, const struct fxb_modem_config *config,
		   fxb_frame_fn *deliver, void *context);

/* A frame comes 130 ms after its end. Its offset is from the carrier in @config. */
void fxb_bpsk_run(struct fxb_bpsk *bpsk, const int16_t *in, size_t count);

/* An unmodulated tone does not count. */
bool fxb_bpsk_carrier(const struct fxb_bpsk *bpsk);

uint32_t fxb_bpsk_bad_frames(const struct fxb_bpsk *bpsk);

#endif
