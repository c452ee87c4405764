/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds a BPSK carrier in audio, and brings it to 0 Hz at a standard level. */
#ifndef FXB_CORE_MODEM_BPSK_TUNER_H
#define FXB_CORE_MODEM_BPSK_TUNER_H

#include "core/modem/bpsk_filter.h"

#define FXB_BPSK_REACH_HZ 550 /* from the middle of its range */
#define FXB_BPSK_BAND_STOP_HZ 2400 /* likewise: it hears nothing further off */
#define FXB_BPSK_BAND_REACH 60 /* ticks */
#define FXB_BPSK_BAND_TAPS (2 * FXB_BPSK_BAND_REACH + 1)
#define FXB_BPSK_WINDOW 512 /* samples in each search */
#define FXB_BPSK_HOP 128 /* samples between searches */
#define FXB_BPSK_HOPS (FXB_BPSK_WINDOW / FXB_BPSK_HOP)
#define FXB_BPSK_LOOKAHEAD 320 /* samples */
#define FXB_BPSK_TUNER_TICKS (FXB_BPSK_BAND_REACH + FXB_BPSK_LOOKAHEAD * FXB_BPSK_SAMPLE_TICKS)

/* The mean length of an output sample. No part is over three times this. */
#define FXB_BPSK_UNIT 4096
#define FXB_BPSK_FULL_SCALE (1 << 22) /* the amplitude of the largest sine at the input */

struct fxb_bpsk_tuner {
	int16_t band[FXB_BPSK_BAND_TAPS][2];
	int16_t audio[2 * FXB_BPSK_BAND_TAPS]; /* a ring, stored twice to be read in one run */
	uint32_t audio_at;
	uint32_t ticks; /* since the last sample */
	bool hears_dc; /* else the signal may fold onto 0 Hz */
	struct fxb_iq dc;

	struct fxb_iq window[FXB_BPSK_WINDOW];
	uint32_t samples;
	int32_t hop_level[FXB_BPSK_HOPS];
	int32_t used_level[FXB_BPSK_HOPS];
	int32_t level_shift;
	int32_t level; /* after that shift */
	int32_t gain;

	struct fxb_iq spectrum[FXB_BPSK_WINDOW];
	int32_t power[FXB_BPSK_WINDOW];
	int32_t first_bin; /* these two go on counting past the window */
	int32_t last_bin;
	uint32_t step;
	uint32_t phase;

	/* Results. */
	uint32_t found; /* a bit for each search that saw a carrier, the newest in bit 0 */
	int32_t carrier_hz;
};

/* The range is that of an SSB channel, 1100 to 2200 Hz, unless the nominal carrier lies elsewhere. */
int32_t fxb_bpsk_middle_hz(int32_t nominal_hz);

/* @tuner must be all zeros. */
void fxb_bpsk_tuner_init(struct fxb_bpsk_tuner *tuner, int32_t nominal_hz);

/* Takes a sample at FXB_CLOCK_HZ. True if that gave one at FXB_BPSK_RATE_HZ. */
bool fxb_bpsk_tuner_put(struct fxb_bpsk_tuner *tuner, int16_t in, struct fxb_iq *out);

/* What an output of this @size, fewer than FXB_BPSK_HOPS @hops ago, was at the input. */
int32_t fxb_bpsk_tuner_amplitude(const struct fxb_bpsk_tuner *tuner, int32_t size, uint32_t hops);

#endif
