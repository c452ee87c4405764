// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The level moves along half a cosine at the start of each unit: for the whole
 * of it in a phase reversal, and for a few milliseconds in Morse. The carrier
 * runs on through the gaps, which lets a receiver detect it coherently.
 */
#include "modes/narrow/keyer.h"

#include <math.h>

#define MORSE_EDGE_S 0.006

static const char *next_units(struct narrow_keyer *keyer)
{
	const struct narrow_design *design = keyer->design;
	int c;

	if (keyer->stage == NARROW_NEW) {
		keyer->stage = NARROW_OPEN;
		return design->opening;
	}
	if (keyer->stage == NARROW_CLOSING)
		return NULL;

	c = sink_next_char(keyer->sink);
	if (c >= 0) {
		keyer->character = (char)c;
		design->spell((char)c, &keyer->joined, keyer->spelling);
		return keyer->spelling;
	}
	if (!keyer->finishing)
		return "0";
	keyer->stage = NARROW_CLOSING;
	return design->closing;
}

/* '0', '1', or 0 after the last. */
static char next_unit(struct narrow_keyer *keyer, uint64_t at)
{
	while (!keyer->units || !*keyer->units) {
		if (keyer->character)
			sink_sent(keyer->sink, keyer->character, at);
		keyer->character = 0;
		keyer->units = next_units(keyer);
		if (!keyer->units)
			return 0;
	}
	return *keyer->units++;
}

static void start_unit(struct narrow_keyer *keyer, uint64_t at)
{
	double unit_s = keyer->design->unit_s;
	char unit = next_unit(keyer, at);

	keyer->elapsed -= keyer->length;
	keyer->length = (unit_s ? unit_s : MORSE_DOT_S / keyer->params->wpm) * TEXT_RATE_HZ;
	keyer->from = keyer->to;
	if (!unit) {
		keyer->stage = NARROW_FADING;
		keyer->to = 0;
	} else if (!keyer->design->phase_keyed) {
		keyer->to = unit == '1';
	} else if (unit == '0') {
		keyer->to = keyer->from > 0 ? -1 : 1;
	}
}

static float level(const struct narrow_keyer *keyer)
{
	double edge = keyer->design->phase_keyed ? keyer->length : MORSE_EDGE_S * TEXT_RATE_HZ;

	if (keyer->elapsed >= edge || keyer->from == keyer->to)
		return keyer->to;
	return keyer->to + (keyer->from - keyer->to) * (1 + cosf(M_PI * keyer->elapsed / edge)) / 2;
}

void narrow_keyer_resume(struct narrow_keyer *keyer)
{
	keyer->finishing = false;
	if (keyer->stage != NARROW_OPEN)
		keyer->stage = NARROW_NEW;
}

size_t narrow_keyer_render(void *context, float *samples, size_t max, uint64_t at)
{
	struct narrow_keyer *keyer = context;
	double step = keyer->params->tuning.center_hz / TEXT_RATE_HZ;

	for (size_t i = 0; i < max; i++) {
		if (keyer->elapsed >= keyer->length) {
			if (keyer->stage == NARROW_FADING)
				return i;
			start_unit(keyer, at + i);
		}
		samples[i] = level(keyer) * sinf(2 * M_PI * keyer->phase);
		keyer->phase += step - (keyer->phase >= 1);
		keyer->elapsed++;
	}
	return max;
}
