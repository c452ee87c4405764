// SPDX-License-Identifier: GPL-2.0-or-later
/* AFSK keeps its phase from tone to tone, and rises and falls in 2 ms. */
#include "core/modulator.h"

#include "core/fixed.h"
#include "core/sine.h"

#define FULL_GAIN 32000
#define RAMP_STEP (FULL_GAIN / (FXB_CLOCK_HZ / 500))

void fxb_afsk_modulator_init(struct fxb_afsk_modulator *afsk, const struct fxb_modem_config *config)
{
	*afsk = (struct fxb_afsk_modulator){
		.step = { fxb_phase_step(fxb_space_hz(config), FXB_CLOCK_HZ),
			  fxb_phase_step(fxb_mark_hz(config), FXB_CLOCK_HZ) },
		.samples_per_bit = FXB_CLOCK_HZ / fxb_mode_baud(config->mode),
	};
}

void fxb_afsk_modulate(struct fxb_afsk_modulator *afsk, int level, int16_t *out)
{
	int32_t ramp = level == FXB_NO_BIT ? -RAMP_STEP : RAMP_STEP;

	if (level != FXB_NO_BIT)
		afsk->tone = (unsigned int)level;
	for (uint32_t i = 0; i < afsk->samples_per_bit; i++) {
		afsk->gain = fxb_clamp(afsk->gain + ramp, 0, FULL_GAIN);
		out[i] = (int16_t)(fxb_sin(afsk->phase) * afsk->gain >> 15);
		afsk->phase += afsk->step[afsk->tone];
	}
}
