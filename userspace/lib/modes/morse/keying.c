// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The key-down level and the noise are measured around each sample, so fading
 * moves the threshold without lag. Its neighbours suggest the carrier's phase,
 * and the Rice distribution turns all three into a likelihood.
 */
#include "modes/morse/keying.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

#define KEY_DOWN_SHARE 0.65F /* of the level, above which the envelope counts towards it */
#define HELD_SHARE 0.15F /* of an earlier level, that is still expected in a gap */
#define CLEAR_OF_NOISE 2.5F /* times the weakest level */
#define PHASE_JUMP_ODDS 0.1F
#define SILENCE 1e-16F

/* The slot of the sample that lies @offset after the one in hand. */
static unsigned int slot(const struct keying *keying, int offset)
{
	return (keying->count - 1 + (unsigned int)(offset - keying_delay(keying))) % KEYING_RING;
}

/* Digital silence, as before the input and after it, says nothing about the noise. */
static float mean_power(const struct keying *keying, const float *powers, int first, int last)
{
	float sum = 0, count = 0;

	for (int k = first; k <= last; k++) {
		sum += powers[slot(keying, k)];
		count += powers[slot(keying, k)] > 0;
	}
	return sum / MAX(count, 1);
}

static float mean_envelope_above(const struct keying *keying, float threshold)
{
	float sum = 0, count = 0;

	for (int k = -keying->scale.past; k <= keying->scale.future; k++) {
		float envelope = keying->envelope[slot(keying, k)];

		sum += envelope >= threshold ? envelope : 0;
		count += envelope >= threshold;
	}
	return sum / count;
}

static float peak_envelope(const struct keying *keying, int first, int last)
{
	float peak = 0;

	for (int k = first; k <= last; k++)
		peak = MAX(peak, keying->envelope[slot(keying, k)]);
	return peak;
}

static float key_down_level(const struct keying *keying)
{
	float level = peak_envelope(keying, -keying->scale.past, keying->scale.future);

	for (int pass = 0; pass < 2; pass++)
		level = mean_envelope_above(keying, KEY_DOWN_SHARE * level);
	return level;
}

static void measure(struct keying *keying)
{
	const struct keying_scale *scale = &keying->scale;
	float level = key_down_level(keying), faded, weakest, splash;

	/* The louder side, so that a step in the noise is not taken for a signal. */
	keying->noise = SILENCE + fmaxf(mean_power(keying, keying->noises, -scale->past, 0),
					mean_power(keying, keying->noises, 0, scale->future));
	keying->held_level = fmaxf(level, keying->held_level * scale->hold + SILENCE);
	weakest = sqrtf(scale->weakest_snr * keying->noise);

	/* Well clear of the noise, the level can follow quick fades too. */
	faded = fmaxf(peak_envelope(keying, -scale->fade, scale->fade), CLEAR_OF_NOISE * weakest);
	keying->level = fmaxf(fminf(level, faded), fmaxf(HELD_SHARE * keying->held_level, weakest));

	/* Beside a crash of static, little is known. */
	splash = SILENCE +
		 mean_power(keying, keying->splashes, -2 * scale->smoothing, 2 * scale->smoothing);
	level = fmaxf(level, keying->level);
	keying->snr = fminf(keying->level * keying->level / keying->noise, level * level / splash);
	keying->snr = fminf(keying->snr, scale->best_snr);
}

void keying_put(struct keying *keying, const struct keying_sample *sample)
{
	int middle = keying->scale.future, reach = keying->scale.smoothing;
	unsigned int newest = keying->count++ % KEYING_RING;
	float complex sum = 0;

	keying->samples[newest] = sample->value;
	keying->noises[newest] = sample->noise;
	keying->splashes[newest] = sample->splash;
	for (int k = -reach; k <= reach; k++)
		sum += keying->samples[slot(keying, middle + k)];
	keying->envelope[slot(keying, middle)] = size_of(sum) / (float)(2 * reach + 1);
	measure(keying);
}

/* The logarithm of the Bessel function I0, to within 0.1. */
static double log_bessel(double x)
{
	double root = sqrt(x * x + 1);

	return root - 0.5 * log(root) - 0.92 - 0.08 / root;
}

float keying_evidence(const struct keying *keying)
{
	int reach = keying->scale.coherence;
	double snr = keying->snr;
	double gain = 2 * snr / keying->level, steady, jumped, evidence;
	float complex own = keying->samples[slot(keying, 0)], around = 0;

	for (int k = -reach; k <= reach; k++)
		if (k)
			around += keying->samples[slot(keying, k)] * (float)(reach + 1 - abs(k));
	around /= (float)(reach + 1);

	steady = log_bessel(gain * size_of(around + own)) - log_bessel(gain * size_of(around));
	jumped = log_bessel(gain * size_of(own)) + logf(PHASE_JUMP_ODDS);
	evidence = (keying->scale.smoothing ? steady : MAX(steady, jumped)) - snr;
	return (float)MIN(evidence, keying->scale.best_snr);
}
