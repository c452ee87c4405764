/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between floats, with a full scale of 1, and 16-bit samples. */
#ifndef FXB_BASE_SAMPLE_H
#define FXB_BASE_SAMPLE_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#define PCM_FULL_SCALE 32768.0f
#define SAMPLE_SANE_LIMIT 1e6f

/* A float from outside may be anything, and one NaN would stay in a filter for good. */
static inline float sample_sane(float sample)
{
	return fabsf(sample) < SAMPLE_SANE_LIMIT ? sample : 0;
}

/* Rounds, and clips evenly. */
static inline int16_t sample_to_pcm(float sample)
{
	float scaled = sample * PCM_FULL_SCALE + (sample < 0 ? -0.5f : 0.5f);

	scaled = scaled < INT16_MAX ? scaled : INT16_MAX;
	scaled = scaled > -INT16_MAX ? scaled : -INT16_MAX;
	return (int16_t)scaled;
}

static inline void samples_to_pcm(int16_t *pcm, const float *samples, size_t count)
{
	for (size_t i = 0; i < count; i++)
		pcm[i] = sample_to_pcm(samples[i]);
}

static inline void samples_from_pcm(float *samples, const int16_t *pcm, size_t count)
{
	for (size_t i = 0; i < count; i++)
		samples[i] = pcm[i] / PCM_FULL_SCALE;
}

#endif
