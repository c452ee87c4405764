// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One oscillator, so the phase never jumps. Its frequency glides between the
 * tones and its amplitude fades in and out, which keeps key clicks off the band.
 */
#include "modes/teleprinter/modulator.h"

#include <math.h>

#include "base/util.h"

void modulator_load(struct modulator *modulator, uint32_t bits, unsigned int count, double rest)
{
	/* The part of a sample by which the last load ran over comes off this one. */
	modulator->bit_left = modulator->left;
	modulator->left += count + rest;
	modulator->bits = bits | UINT32_MAX << count;
}

void modulator_close(struct modulator *modulator)
{
	modulator->closing = true;
}

static float smooth_step(float x)
{
	return x * x * (3 - 2 * x);
}

static void advance(struct modulator *modulator, double step)
{
	if (modulator->bit_left <= 0) {
		modulator->mark = modulator->bits & 1;
		modulator->bits = modulator->bits >> 1 | 1U << 31;
		modulator->bit_left += 1;
	}
	modulator->bit_left -= step;
	modulator->left -= step;

	if (!modulator->fade)
		modulator->edge = modulator->mark;
	modulator->fade = MIN(modulator->fade + 1, MODULATOR_FADE_SAMPLES);
}

size_t modulator_render(struct modulator *modulator, const struct fsk_params *params,
			float *samples, size_t max)
{
	double to_mark_hz = params->reverse ? params->shift_hz : -params->shift_hz;
	double step = params->baud / TEXT_RATE_HZ, glide = step / MODULATOR_EDGE_BITS;
	size_t count = 0;

	while (count < max && (modulator->closing ? modulator->fade > 0 : modulator->left > 0)) {
		double hz;

		if (modulator->closing)
			modulator->fade--;
		else
			advance(modulator, step);
		modulator->edge = CLAMP(modulator->edge + (modulator->mark ? glide : -glide), 0, 1);
		hz = params->tuning.center_hz + to_mark_hz * (smooth_step(modulator->edge) - 0.5);
		modulator->phase += hz / TEXT_RATE_HZ;
		modulator->phase -= modulator->phase >= 1;
		samples[count++] = smooth_step((float)modulator->fade / MODULATOR_FADE_SAMPLES) *
				   sinf(2 * M_PI * modulator->phase);
	}
	return count;
}
