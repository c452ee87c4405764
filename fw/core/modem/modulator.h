/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Each modulator turns a line level (0, 1, or FXB_NO_BIT for silence) into one
 * bit's worth of samples at FXB_CLOCK_HZ.
 */
#ifndef FXB_CORE_MODEM_MODULATOR_H
#define FXB_CORE_MODEM_MODULATOR_H

#include "core/link/hdlc.h"
#include "core/modem/modem.h"

#define FXB_MAX_SAMPLES_PER_BIT (FXB_CLOCK_HZ / 300)

struct fxb_afsk_modulator {
	int32_t steps[2]; /* phase a sample, for space and mark */
	int32_t step;
	int32_t glide;
	uint32_t phase;
	uint32_t samples_per_bit;
	int32_t gain;
	unsigned int tone;
};

void fxb_afsk_modulator_init(struct fxb_afsk_modulator *afsk,
			     const struct fxb_modem_config *config);
void fxb_afsk_modulate(struct fxb_afsk_modulator *afsk, int level, int16_t *out);

#define FXB_PULSE_BITS 8
#define FXB_PULSE_SAMPLES (FXB_CLOCK_HZ / 9600)

/* All zeros is a silent modulator. */
struct fxb_g3ruh_modulator {
	int8_t levels[FXB_PULSE_BITS]; /* 1, -1 or 0; the newest first */
};

void fxb_g3ruh_modulate(struct fxb_g3ruh_modulator *g3ruh, int level, int16_t *out);

#endif
