/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Line levels to BPSK for an SSB transmitter, or to Manchester code for an FM one. */
#ifndef FXB_CORE_MODEM_BPSK_MODULATOR_H
#define FXB_CORE_MODEM_BPSK_MODULATOR_H

#include "core/modem/bpsk_filter.h"
#include "core/modem/modem.h"

#define FXB_BPSK_PULSE_SYMBOLS 8

struct fxb_bpsk_modulator {
	int16_t pulse[FXB_BPSK_PULSE_SYMBOLS * FXB_BPSK_SYMBOL_TICKS + 1];
	int8_t symbols[FXB_BPSK_PULSE_SYMBOLS]; /* 1, -1 or 0, the newest first */
	bool manchester;
	uint32_t step;
	uint32_t phase;
};

void fxb_bpsk_modulator_init(struct fxb_bpsk_modulator *bpsk,
			     const struct fxb_modem_config *config);

/* @level is 0, 1, or FXB_NO_BIT for silence. Writes FXB_BPSK_SYMBOL_TICKS samples. */
void fxb_bpsk_modulate(struct fxb_bpsk_modulator *bpsk, int level, int16_t *out);

#endif
