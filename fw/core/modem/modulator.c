// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * AFSK glides from tone to tone in two fifths of a bit, which keeps its skirts
 * low, and rises and falls in 2 ms. G3RUH's pulses are raised cosines with a
 * roll-off of a half: nothing above 7200 Hz, and an eye that is fully open.
 */
#include "core/modem/modulator.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define FULL_GAIN 32000
#define RAMP_STEP (FULL_GAIN / (FXB_CLOCK_HZ / 500))

void fxb_afsk_modulator_init(struct fxb_afsk_modulator *afsk, const struct fxb_modem_config *config)
{
	__builtin_memset(afsk, 0, sizeof(*afsk));
	afsk->samples_per_bit = FXB_CLOCK_HZ / fxb_mode_baud(config->mode);
	afsk->steps[0] = (int32_t)fxb_phase_step(fxb_space_hz(config), FXB_CLOCK_HZ);
	afsk->steps[1] = (int32_t)fxb_phase_step(fxb_mark_hz(config), FXB_CLOCK_HZ);
	afsk->step = afsk->steps[0];
	afsk->glide = fxb_abs(afsk->steps[1] - afsk->steps[0]) /
			      (int32_t)(afsk->samples_per_bit * 2 / 5) +
		      1;
}

void fxb_afsk_modulate(struct fxb_afsk_modulator *afsk, int level, int16_t *out)
{
	int32_t ramp = level == FXB_NO_BIT ? -RAMP_STEP : RAMP_STEP;

	if (level != FXB_NO_BIT)
		afsk->tone = (unsigned int)level;
	for (uint32_t i = 0; i < afsk->samples_per_bit; i++) {
		afsk->gain = fxb_clamp(afsk->gain + ramp, 0, FULL_GAIN);
		out[i] = (int16_t)(fxb_sin(afsk->phase) * afsk->gain >> 15);
		afsk->step +=
			fxb_clamp(afsk->steps[afsk->tone] - afsk->step, -afsk->glide, afsk->glide);
		afsk->phase += (uint32_t)afsk->step;
	}
}

/* Scaled so that the worst run of bits peaks at FULL_GAIN. */
static const int16_t pulse[FXB_PULSE_BITS][FXB_PULSE_SAMPLES] = {
	{ 38, 105, 123, 77, 12 },
	{ 15, 148, 369, 501, 292 },
	{ -422, -1538, -2585, -2806, -1434 },
	{ 1937, 7051, 12923, 18096, 21129 },
	{ 21129, 18096, 12923, 7051, 1937 },
	{ -1434, -2806, -2585, -1538, -422 },
	{ 292, 501, 369, 148, 15 },
	{ 12, 77, 123, 105, 38 },
};

void fxb_g3ruh_modulate(struct fxb_g3ruh_modulator *g3ruh, int level, int16_t *out)
{
	for (unsigned int bit = FXB_PULSE_BITS - 1; bit > 0; bit--)
		g3ruh->levels[bit] = g3ruh->levels[bit - 1];
	g3ruh->levels[0] = (int8_t)(level == FXB_NO_BIT ? 0 : 2 * level - 1);
	for (unsigned int i = 0; i < FXB_PULSE_SAMPLES; i++) {
		int32_t sum = 0;

		for (unsigned int bit = 0; bit < FXB_PULSE_BITS; bit++)
			sum += g3ruh->levels[bit] * pulse[bit][i];
		out[i] = (int16_t)sum;
	}
}
