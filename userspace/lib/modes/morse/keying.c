// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The key-down level and the noise are measured around each sample, so fading
 * moves the threshold without lag. Its neighbours suggest the carrier's phase,
 * and the Rice distribution turns all three into a likelihood.
 */
#include "modes/morse/keying.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"

#define KEY_DOWN_SHARE 0.65F /* of the level, above which the envelope counts towards it */
#define HELD_SHARE 0.15F /* of an earlier level, that is still expected in a gap */
#define CLEAR_OF_NOISE 2.5F /* times the weakest level */
#define PHASE_JUMP_ODDS 0.1F
#define SILENCE 1e-16F
#define SPLASH_SHARE 0.5F
#define CLICK_SNR 0.5F /* at the most, against its own splash */
#define PURE_SNR 20 /* against the noise */
#define FAST_DOT_SNR 2 /* enough to read by; more would split a mark where its tone steps */
#define ONSET_TICKS 16

/* Times the noise's amplitude. */
#define FAINTEST_LEAK 0.4F
#define PLAIN_LEAK 1.2F
#define LEAK_SHORTFALL 0.45F /* of the least envelope, below the mean */
#define LEAKY_LEVEL 3 /* below which a faint leak does no harm */

const struct keying_scale keying_tick_scale = {
	.ticks = 1,
	.smoothing = 4,
	.coherence = 14,
	.fade = 6,
	.past = 85,
	.future = 85,
	.stride = 4,
	.weakest_snr = 0.6F,
	.hold = 0.997F,
	.best_snr = 5,
};

const struct keying_scale keying_cell_scale = {
	.ticks = GRID_CELL_TICKS,
	.coherence = 6,
	.fade = 2,
	.past = 14,
	.future = 8,
	.stride = 1,
	.weakest_snr = 9,
	.hold = 0.93F,
	.best_snr = 20,
};

/*
 * The later half of the last few samples less the earlier holds no steady
 * tone, and the part of that at right angles to their sum holds no keying.
 */
void keying_split(struct keying_splitter *splitter, float complex value, struct keying_sample *tick)
{
	float complex sum = 0, change = 0;

	for (int i = KEYING_NOISE_TICKS - 1; i >= 0; i--) {
		splitter->recent[i] = i ? splitter->recent[i - 1] : value;
		sum += splitter->recent[i];
		change += i < KEYING_NOISE_TICKS / 2 ? splitter->recent[i] : -splitter->recent[i];
	}
	change *= conjf(sum) / (size_of(sum) + FLT_MIN);
	*tick = (struct keying_sample){
		.value = value,
		.noise = 2 * cimagf(change) * cimagf(change) / KEYING_NOISE_TICKS,
		.splash = SPLASH_SHARE * 2 * crealf(change) * crealf(change) / KEYING_NOISE_TICKS,
	};
}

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

static void survey(struct keying *keying)
{
	const struct keying_scale *scale = &keying->scale;

	keying->usual_level = key_down_level(keying);

	/* The louder side, so that a step in the noise is not taken for a signal. */
	keying->noise = SILENCE + fmaxf(mean_power(keying, keying->noises, -scale->past, 0),
					mean_power(keying, keying->noises, 0, scale->future));
}

/* Noise alone leaves a floor too. A faint carrier must not come and go, as if it were keyed. */
static float leak_in(struct keying *keying, float floor)
{
	float noise = sqrtf(keying->noise * (float)keying->scale.ticks);
	bool onset = keying->floor_ticks < ONSET_TICKS;

	keying->floor_ticks += onset ? keying->scale.ticks : 0;
	if (floor < FAINTEST_LEAK * noise) {
		keying->leaking = false;
		keying->floor_ticks = 0;
	} else if ((onset && floor > PLAIN_LEAK * noise) ||
		   keying->held_level > LEAKY_LEVEL * noise) {
		keying->leaking = true;
	}
	return keying->leaking ? floor + MIN(LEAK_SHORTFALL * noise, floor) : 0;
}

/*
 * The edges of fast dots splash too, though by no more than their level. They are
 * allowed for where the tone is pure, which speech and other modes are not.
 */
static float allow_for_edges(float in_splash, float in_noise)
{
	if (in_noise <= PURE_SNR || in_splash >= FAST_DOT_SNR)
		return in_splash;
	return CLAMP(in_splash * MIN(in_splash / CLICK_SNR, in_noise / PURE_SNR), in_splash,
		     FAST_DOT_SNR);
}

static void measure(struct keying *keying, float floor)
{
	const struct keying_scale *scale = &keying->scale;
	float level = keying->usual_level, weakest = sqrtf(scale->weakest_snr * keying->noise);
	float faded, splash, leak;

	keying->held_level = MAX(level, keying->held_level * scale->hold + SILENCE);

	/* Well clear of the noise, the level can follow quick fades too. */
	faded = peak_envelope(keying, -scale->fade, scale->fade);
	faded = CLAMP(level, 0, MAX(faded, CLEAR_OF_NOISE * weakest));
	keying->level = MAX(faded, MAX(HELD_SHARE * keying->held_level, weakest));

	/* The threshold is half of this, and so midway between the leak and the marks. */
	leak = leak_in(keying, floor);
	keying->span = leak + MAX(keying->level, 2 * leak);

	/* Beside a crash of static, little is known. */
	splash = SILENCE +
		 mean_power(keying, keying->splashes, -2 * scale->smoothing, 2 * scale->smoothing);
	level = MAX(level, keying->level);
	keying->snr = keying->level * keying->level / keying->noise;
	keying->snr = MIN(keying->snr, allow_for_edges(level * level / splash, keying->snr));
	keying->snr = MIN(keying->snr, scale->best_snr);
}

void keying_put(struct keying *keying, const struct keying_sample *sample, float floor)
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
	if (newest % (unsigned int)keying->scale.stride == 0)
		survey(keying);
	measure(keying, floor);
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
	double gain = 2 * snr / keying->span, steady, jumped, evidence;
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
