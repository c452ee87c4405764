/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A receiver's audio, mixed from sounds at given levels, and clips of it for a mode to judge. */
#ifndef FXB_TESTS_MIX_H
#define FXB_TESTS_MIX_H

#include "dsp/noise.h"
#include "modes/odds.h"

/* In 3 kHz. Levels count from this, with or without noise; 60 dB is well short of full scale. */
#define MIX_NOISE_POWER 1e-7

/* With only its rate set, it is empty. The owner frees the samples. */
struct mix {
	unsigned int rate_hz;
	float *samples;
	size_t count;
};

static inline double mix_seconds(const struct mix *mix)
{
	return (double)mix->count / mix->rate_hz;
}

/* Adds silence at the end, unless it is that long already. */
void mix_extend(struct mix *mix, double seconds);

/* @sound has any rate, and a power of 1 while it is on. @mix grows to hold it. */
void mix_add(struct mix *mix, const struct mix *sound, double at_s, double snr_db);

/* White, over all that it holds so far. */
void mix_add_noise(struct mix *mix, struct rng *rng);

/* Gives @sound, which has @power, a power of 1. */
void mix_normalise(struct mix *sound, double power);

/* The mean square of the samples that are not 0. */
double mix_power(const struct mix *mix);

/* As a WAV file of floats. Of several channels, the first is loaded. Failure ends the program. */
void mix_save(const struct mix *mix, const char *path);
struct mix mix_load(const char *path, unsigned int rate_hz);

/*
 * Its hump is about the strongest place within 40 Hz of @hz, so for FSK give a tone. With @hz 0
 * it is an FM channel's. @samples are at CLIP_RATE_HZ, and are not copied.
 */
struct clip clip_make(const float *samples, size_t count, double hz);
void clip_free(struct clip *clip);

/* What @mode makes of such a clip, cut from @mix, as far as that goes. */
struct verdict mix_judge(const struct mix *mix, const struct mode *mode, double from_s,
			 double seconds, double hz);

#endif
