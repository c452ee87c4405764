// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Both signals are sums of overlapping pulses, one a symbol. BPSK multiplies
 * root-raised-cosine pulses by a carrier. A Manchester pulse is one cycle of
 * the 1200 Hz clock, low-passed, and needs no carrier.
 */
#include "core/modem/bpsk_modulator.h"

#include "core/link/hdlc.h"
#include "core/math/sine.h"

#define REACH (FXB_BPSK_PULSE_SYMBOLS * FXB_BPSK_SYMBOL_TICKS / 2)

/* The worst run of symbols then stays just short of full scale. */
#define BPSK_PEAK 24900
#define MANCHESTER_PEAK 2500

#define MANCHESTER_FLAT_HZ 1500
#define MANCHESTER_STOP_HZ 3000
#define MANCHESTER_REACH (2 * FXB_BPSK_SYMBOL_TICKS)

static void shape_manchester(int16_t *pulse)
{
	int16_t lowpass[2 * MANCHESTER_REACH + 1];
	int16_t *start = pulse + REACH - MANCHESTER_REACH - FXB_BPSK_SYMBOL_TICKS / 2;

	fxb_bpsk_filter(lowpass, MANCHESTER_REACH, MANCHESTER_FLAT_HZ, MANCHESTER_STOP_HZ,
			MANCHESTER_PEAK);
	for (int t = 0; t < FXB_BPSK_SYMBOL_TICKS; t++) {
		int clock = t < FXB_BPSK_SYMBOL_TICKS / 2 ? 1 : -1;

		for (int k = 0; k <= 2 * MANCHESTER_REACH; k++)
			start[t + k] = (int16_t)(start[t + k] + clock * lowpass[k]);
	}
}

void fxb_bpsk_modulator_init(struct fxb_bpsk_modulator *bpsk, const struct fxb_modem_config *config)
{
	*bpsk = (struct fxb_bpsk_modulator){
		.manchester = config->manchester,
		.step = fxb_phase_step(config->carrier_hz, FXB_CLOCK_HZ),
	};
	if (bpsk->manchester)
		shape_manchester(bpsk->pulse);
	else
		fxb_bpsk_filter(bpsk->pulse, REACH, FXB_BPSK_FLAT_HZ, FXB_BPSK_STOP_HZ, BPSK_PEAK);
}

void fxb_bpsk_modulate(struct fxb_bpsk_modulator *bpsk, int level, int16_t *out)
{
	for (int k = FXB_BPSK_PULSE_SYMBOLS - 1; k > 0; k--)
		bpsk->symbols[k] = bpsk->symbols[k - 1];
	bpsk->symbols[0] = (int8_t)(level == FXB_NO_BIT ? 0 : 2 * level - 1);

	for (int t = 0; t < FXB_BPSK_SYMBOL_TICKS; t++) {
		int32_t sum = 0;

		for (int k = 0; k < FXB_BPSK_PULSE_SYMBOLS; k++)
			sum += bpsk->symbols[k] * bpsk->pulse[k * FXB_BPSK_SYMBOL_TICKS + t];
		out[t] = (int16_t)(bpsk->manchester ? sum : sum * fxb_sin(bpsk->phase) >> 15);
		bpsk->phase += bpsk->step;
	}
}
