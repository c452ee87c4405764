/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tuned samples to soft symbols: timing, carrier phase and equalisation. */
#ifndef FXB_CORE_MODEM_BPSK_SYMBOLS_H
#define FXB_CORE_MODEM_BPSK_SYMBOLS_H

#include "core/modem/bpsk_filter.h"
#include "core/modem/speeds.h"

#define FXB_BPSK_MATCH_REACH (3 * FXB_BPSK_SYMBOL_TICKS)
#define FXB_BPSK_SAMPLE_RING 512
#define FXB_BPSK_TIMING_SYMBOLS 144
#define FXB_BPSK_SYMBOL_RING 64
#define FXB_BPSK_EQUALISER_TAPS 13 /* half a symbol apart */

/* Ways to read the same symbol. Each wins on some signals. */
enum fxb_bpsk_view {
	FXB_BPSK_STEADY,
	FXB_BPSK_AGILE, /* follows a restless carrier */
	FXB_BPSK_UNSHAPED, /* for square pulses */
	FXB_BPSK_EQUALISED, /* undoes a narrow or mistuned filter */
	FXB_BPSK_VIEWS,
};

struct fxb_bpsk_symbol {
	int32_t soft[FXB_BPSK_VIEWS]; /* about FXB_BPSK_UNIT, of either sign */
	int32_t carrier; /* its power: FXB_BPSK_UNIT for a clean signal, little for noise */
	uint32_t age; /* ticks before the latest sample */
};

struct fxb_bpsk_symbols {
	int16_t matched[2 * FXB_BPSK_MATCH_REACH + 1];
	struct fxb_iq samples[FXB_BPSK_SAMPLE_RING];
	uint32_t sample_count;

	struct fxb_iq quarters[FXB_BPSK_SYMBOL_SAMPLES]; /* filtered, a symbol ago */
	struct fxb_iq beats[FXB_BPSK_TIMING_SYMBOLS];
	struct fxb_iq beat_sums[FXB_SPEEDS];
	uint32_t beat_at;
	uint32_t beat_count;
	struct fxb_speeds speeds;
	int32_t due; /* the age of the next symbol, in ticks */

	struct fxb_iq halves[2 * FXB_BPSK_SYMBOL_RING]; /* filtered; the even ones are symbols */
	struct fxb_iq sums[FXB_BPSK_SYMBOL_RING]; /* unfiltered, over each symbol */
	struct fxb_iq squares[FXB_BPSK_SYMBOL_RING];
	uint32_t symbol_count;
	uint32_t steady_phase;
	uint32_t agile_phase;

	struct fxb_iq equaliser[FXB_BPSK_EQUALISER_TAPS];
};

/* @symbols must be all zeros. */
void fxb_bpsk_symbols_init(struct fxb_bpsk_symbols *symbols);
void fxb_bpsk_symbols_put(struct fxb_bpsk_symbols *symbols, struct fxb_iq sample);

/* Call after each sample, until it returns false. Without @signal the equaliser rests. */
bool fxb_bpsk_symbols_get(struct fxb_bpsk_symbols *symbols, bool signal,
			  struct fxb_bpsk_symbol *symbol);

#endif
