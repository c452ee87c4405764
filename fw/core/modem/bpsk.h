/* SPDX-License-Identifier: GPL-2.0-or-later */
/* 1200 Bd BPSK at FXB_CLOCK_HZ to frames, plain or scrambled, on any carrier near the nominal one. */
#ifndef FXB_CORE_MODEM_BPSK_H
#define FXB_CORE_MODEM_BPSK_H

#include "core/modem/bpsk_repeats.h"
#include "core/modem/bpsk_symbols.h"
#include "core/modem/bpsk_tuner.h"
#include "core/modem/collector.h"

struct fxb_bpsk {
	struct fxb_collector *collector;
	int32_t nominal_hz;

	struct fxb_bpsk_tuner tuner;
	struct fxb_bpsk_symbols symbols;
	struct fxb_lane lanes[FXB_BPSK_VIEWS][2]; /* plain and scrambled */
	struct fxb_bpsk_repeats repeats;

	uint32_t levels; /* the latest symbols, the newest in bit 0 */
	int32_t reversals; /* how often they change, in Q16 */
	int32_t strength; /* their amplitude at the input */
	int32_t carrier_hz;
	unsigned int delivered; /* the collector's count, when it was last seen */
	uint32_t since_frame; /* symbols */
};

/* @bpsk must be all zeros. A frame's offset is from the carrier in @config. */
void fxb_bpsk_init(struct fxb_bpsk *bpsk, const struct fxb_modem_config *config,
		   struct fxb_collector *collector);

/* A frame comes 150 ms after its end. */
void fxb_bpsk_run(struct fxb_bpsk *bpsk, const int16_t in[FXB_RX_BLOCK]);

/* An unmodulated tone does not count. */
bool fxb_bpsk_carrier(const struct fxb_bpsk *bpsk);

#endif
