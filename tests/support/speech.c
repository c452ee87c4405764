// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A source and a filter. Pulses of the glottis, whose pitch sinks through each
 * phrase, ring four formants that glide from vowel to vowel. A syllable may open
 * with a stop or a hiss. The radio then cuts the band, and may clip and mistune.
 */
#include "support/interference.h"

#include <math.h>

#include "base/util.h"
#include "dsp/fading.h"
#include "dsp/fir.h"
#include "program/alloc.h"

#define RATE_HZ CLIP_RATE_HZ
#define FRAME 60 /* samples, for which the mouth keeps still */
#define FORMANTS 4
#define GLIDE 0.15 /* of the way to the next vowel, in each frame */
#define PITCH_JITTER 0.01
#define BREATH 0.01f
#define HISS 0.05f
#define SSB_TAPS 101
#define SSB_LOW_HZ 300
#define SSB_HIGH_HZ 2700
#define MAX_MISTUNING_HZ 80
#define CLIP_LEVEL 1.5f /* of a speech processor, over the root mean square */

/* Those of a man's vowels, roughly, from "heed" round to "heard". */
static const double vowels_hz[][FORMANTS] = {
	{ 270, 2300, 3000, 3600 }, { 400, 2000, 2550, 3500 }, { 530, 1850, 2500, 3500 },
	{ 660, 1700, 2400, 3400 }, { 730, 1100, 2450, 3400 }, { 570, 850, 2400, 3300 },
	{ 440, 1000, 2250, 3300 }, { 300, 870, 2250, 3300 },  { 490, 1350, 1700, 3300 },
};

static const double widths_hz[FORMANTS] = { 70, 100, 150, 220 };

struct speaker {
	struct mix *sound;
	struct rng *rng;
	size_t at;
	double usual_pitch_hz, stature, pace;

	double pitch_hz, cycle, jitter;
	double formant_hz[FORMANTS];
	double ring[FORMANTS][2];
};

static void say_frame(struct speaker *speaker, float voice, float hiss)
{
	double pull[FORMANTS], damp[FORMANTS];
	size_t end = MIN(speaker->at + FRAME, speaker->sound->count);

	for (int f = 0; f < FORMANTS; f++) {
		double radius = exp(-M_PI * widths_hz[f] / RATE_HZ);

		pull[f] = 2 * radius * cos(2 * M_PI * speaker->formant_hz[f] / RATE_HZ);
		damp[f] = radius * radius;
	}
	for (; speaker->at < end; speaker->at++) {
		float noise = (float)rng_uniform(speaker->rng, -1, 1);
		double wave = BREATH * noise;

		speaker->cycle += speaker->pitch_hz * (1 + speaker->jitter) / RATE_HZ;
		if (speaker->cycle >= 1) {
			speaker->cycle -= 1;
			speaker->jitter = PITCH_JITTER * rng_gauss(speaker->rng);
			wave += 1;
		}
		wave *= voice;
		for (int f = 0; f < FORMANTS; f++) {
			double *ring = speaker->ring[f];

			wave = (1 - pull[f] + damp[f]) * wave + pull[f] * ring[0] -
			       damp[f] * ring[1];
			ring[1] = ring[0];
			ring[0] = wave;
		}
		speaker->sound->samples[speaker->at] = (float)wave + hiss * noise;
	}
}

static int frames_of(struct speaker *speaker, double low_s, double high_s)
{
	return (int)(rng_uniform(speaker->rng, low_s, high_s) * speaker->pace * RATE_HZ / FRAME);
}

static void say_syllable(struct speaker *speaker, double pitch_hz)
{
	struct rng *rng = speaker->rng;
	const double *vowel_hz = vowels_hz[rng_below(rng, ARRAY_SIZE(vowels_hz))];
	unsigned int opening = rng_below(rng, 3);
	int frames = rng_below(rng, 20) ? frames_of(speaker, 0.07, 0.25) :
					  frames_of(speaker, 0.4, 0.9); /* "er" */
	double loudness = rng_uniform(rng, 0.3, 1), bend = rng_uniform(rng, -0.15, 0.15);

	for (int left = opening ? frames_of(speaker, 0.04, 0.11) : 0; left; left--)
		say_frame(speaker, 0, opening == 1 || left < 3 ? HISS : 0);
	for (int i = 0; i < frames; i++) {
		double part = (i + 0.5) / frames;

		speaker->pitch_hz += GLIDE * (pitch_hz * (1 + bend * part) - speaker->pitch_hz);
		for (int f = 0; f < FORMANTS; f++)
			speaker->formant_hz[f] +=
				GLIDE * (vowel_hz[f] * speaker->stature - speaker->formant_hz[f]);
		say_frame(speaker, (float)(loudness * sqrt(sin(M_PI * part))), 0);
	}
}

static void say_phrase(struct speaker *speaker)
{
	unsigned int syllables = 3 + rng_below(speaker->rng, 14);

	for (unsigned int i = 0; i < syllables; i++)
		say_syllable(speaker, speaker->usual_pitch_hz * (1.15 - 0.3 * i / syllables) *
					      rng_uniform(speaker->rng, 0.92, 1.12));
	for (int i = 0; i < 10; i++) /* the formants die away */
		say_frame(speaker, 0, 0);
	speaker->at += FRAME * (size_t)frames_of(speaker, 0.15, 1.2);
}

static void cut_band(struct mix *sound)
{
	float taps[SSB_TAPS], below[SSB_TAPS];

	fir_lowpass(taps, SSB_TAPS, SSB_HIGH_HZ, RATE_HZ);
	fir_lowpass(below, SSB_TAPS, SSB_LOW_HZ, RATE_HZ);
	for (int i = 0; i < SSB_TAPS; i++)
		taps[i] -= below[i];
	for (size_t i = 0; i < sound->count; i++)
		sound->samples[i] = i + SSB_TAPS <= sound->count ?
					    fir_dot(taps, sound->samples + i, SSB_TAPS) :
					    0;
	mix_normalise(sound, mix_power(sound));
}

static void pass_radio(struct mix *sound, struct rng *rng)
{
	struct fading_params path = { .shift_hz = rng_uniform(rng, -MAX_MISTUNING_HZ,
							      MAX_MISTUNING_HZ) };
	struct fading *fading = xcheck(fading_create(&path, RATE_HZ, 0));

	cut_band(sound);
	if (rng_below(rng, 2)) {
		for (size_t i = 0; i < sound->count; i++)
			sound->samples[i] = CLAMP(sound->samples[i], -CLIP_LEVEL, CLIP_LEVEL);
		cut_band(sound);
	}
	fading_apply(fading, sound->samples, sound->count);
	fading_destroy(fading);
}

void speech_make(struct mix *sound, struct rng *rng)
{
	struct speaker speaker = { sound, rng };
	bool high = !rng_below(rng, 3);

	speaker.usual_pitch_hz = high ? rng_uniform(rng, 170, 250) : rng_uniform(rng, 85, 150);
	speaker.pitch_hz = speaker.usual_pitch_hz;
	speaker.stature = rng_uniform(rng, 0.93, 1.07) * (high ? 1.15 : 1);
	speaker.pace = rng_uniform(rng, 0.8, 1.3);
	for (int f = 0; f < FORMANTS; f++)
		speaker.formant_hz[f] = vowels_hz[0][f];
	while (speaker.at < sound->count)
		say_phrase(&speaker);
	pass_radio(sound, rng);
}
