// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A tick holds the tone if one frequency carries a good share of the video's
 * variance. Such ticks make a run, which lasts through short fades.
 */
#include "modes/fax/cues.h"

#include <math.h>

#define MIN_SHARE 0.2f
#define MIN_AMPLITUDE 0.12f /* of the distance from black to white */
#define MIN_PRESENT SECONDS(1.5)
#define MAX_FADE SECONDS(1.5)

void tone_detector_init(struct tone_detector *tone, double hz)
{
	for (int i = 0; i < TICK; i++) {
		tone->cosine[i] = cos(2 * M_PI * hz * i / SKETCH_HZ);
		tone->sine[i] = sin(2 * M_PI * hz * i / SKETCH_HZ);
	}
}

static bool holds_tone(const struct tone_detector *tone, const struct fax_signal *signal,
		       float mean)
{
	const float *sketch = fax_sketch(signal, signal->now - TICK);
	float real = 0, imaginary = 0, energy = 0, amplitude;

	for (int i = 0; i < TICK; i++) {
		float swing = sketch[i] - mean;

		real += swing * tone->cosine[i];
		imaginary += swing * tone->sine[i];
		energy += swing * swing;
	}
	amplitude = 2 * hypotf(real, imaginary) / TICK;
	return amplitude > MIN_AMPLITUDE * fax_sketch_scale(signal, mean) &&
	       amplitude * amplitude / 2 > MIN_SHARE * energy / TICK;
}

bool tone_detector_listen(struct tone_detector *tone, const struct fax_signal *signal)
{
	float mean = fax_sketch_mean(signal, signal->now - TICK, signal->now);
	struct tone_run *run = &tone->run;

	if (!holds_tone(tone, signal, mean))
		return false;
	if (!run->end || signal->now - run->end > MAX_FADE) {
		run->begin = signal->now - TICK;
		tone->present = 0;
	}
	run->end = signal->now;
	tone->present += TICK;
	run->level += (mean - run->level) * TICK / tone->present;

	return tone->present >= MIN_PRESENT && 2 * tone->present >= run->end - run->begin;
}
