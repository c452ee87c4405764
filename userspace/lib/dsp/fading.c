// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Hilbert filter makes the audio analytic. Two copies, one delayed, are each
 * multiplied by a complex gain, and the real part of their sum is kept. A gain
 * is white noise through a Gaussian filter, drawn at a low rate and joined by
 * straight lines.
 */
#include "dsp/fading.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"

#define PATHS 2
#define BLOCK 512
#define DRAWS_PER_SPREAD 32 /* new gains a second, for each Hz of spread */
#define GAIN_TAPS (2 * DRAWS_PER_SPREAD + 1)

struct path {
	float complex noise[GAIN_TAPS];
	float complex gain;
	float complex slope; /* per sample */
};

struct fading {
	size_t latency; /* samples, as are the next two */
	size_t delay;
	size_t draw_interval; /* 0 for a steady path */
	float gain_filter[GAIN_TAPS];
	double complex turn; /* of the shift, per sample */

	struct rng rng;
	float *real; /* delay + 2 * latency of history, then a block */
	float *imaginary; /* delay of history, then a block */
	struct path path[PATHS];
	size_t until_draw;
	double complex phasor;
	float hilbert[]; /* latency + 1 taps, and after them the two histories */
};

static float complex draw_gain(struct fading *fading, struct path *path)
{
	float real = rng_gauss(&fading->rng);
	float complex gain = 0;

	memmove(path->noise + 1, path->noise, (GAIN_TAPS - 1) * sizeof(path->noise[0]));
	path->noise[0] = real + rng_gauss(&fading->rng) * I;
	for (int i = 0; i < GAIN_TAPS; i++)
		gain += fading->gain_filter[i] * path->noise[i];
	return gain;
}

static void start_gains(struct fading *fading)
{
	double power = 0;

	for (int i = 0; i < GAIN_TAPS; i++) {
		double x = M_PI * (i - DRAWS_PER_SPREAD) / DRAWS_PER_SPREAD;

		fading->gain_filter[i] = exp(-x * x);
		power += exp(-2 * x * x);
	}
	for (int i = 0; i < GAIN_TAPS; i++)
		fading->gain_filter[i] /= sqrt(2 * PATHS * power);
	for (int i = 0; i < PATHS * GAIN_TAPS; i++)
		fading->path[i % PATHS].gain = draw_gain(fading, &fading->path[i % PATHS]);
}

struct fading *fading_create(const struct fading_params *params, double rate_hz, uint64_t seed)
{
	size_t latency = lround(FADING_LATENCY_S * rate_hz);
	size_t delay = lround(params->delay_s * rate_hz);
	struct fading *fading = calloc(
		1, sizeof(*fading) + (3 * latency + 1 + 2 * (delay + BLOCK)) * sizeof(float));

	if (!fading)
		return NULL;
	fading->latency = latency;
	fading->delay = delay;
	fading->turn = cexp(2 * M_PI * I * params->shift_hz / rate_hz);
	fading->phasor = 1;
	fading->rng.state = seed;
	fading->real = fading->hilbert + latency + 1;
	fading->imaginary = fading->real + delay + 2 * latency + BLOCK;
	for (size_t i = 1; i <= fading->latency; i += 2) {
		double hamming = 0.54 + 0.46 * cos(M_PI * i / fading->latency);

		fading->hilbert[i] = hamming * 2 / (M_PI * i);
	}

	if (params->spread_hz > 0) {
		fading->draw_interval = ceil(rate_hz / (DRAWS_PER_SPREAD * params->spread_hz));
		start_gains(fading);
	} else {
		fading->path[0].gain = 1;
	}
	return fading;
}

void fading_destroy(struct fading *fading)
{
	free(fading);
}

static void transform_block(struct fading *fading, size_t count)
{
	const float *centre = fading->real + fading->delay + fading->latency;
	float *restrict out = fading->imaginary + fading->delay;

	memset(out, 0, count * sizeof(*out));
	for (size_t tap = 1; tap <= fading->latency; tap += 2) {
		const float *early = centre - tap;
		const float *late = centre + tap;
		float weight = fading->hilbert[tap];

		for (size_t i = 0; i < count; i++)
			out[i] += weight * (early[i] - late[i]);
	}
}

static void aim_gains(struct fading *fading)
{
	for (struct path *path = fading->path; path < fading->path + PATHS; path++)
		path->slope = (draw_gain(fading, path) - path->gain) / fading->draw_interval;
	fading->until_draw = fading->draw_interval;
}

static float mix_paths(struct fading *fading, size_t at)
{
	const float *real = fading->real + fading->latency;
	float complex sum = 0;

	if (fading->draw_interval) {
		if (!fading->until_draw)
			aim_gains(fading);
		fading->until_draw--;
	}
	for (int i = 0; i < PATHS; i++) {
		size_t from = i ? at : at + fading->delay;

		sum += fading->path[i].gain * (real[from] + fading->imaginary[from] * I);
		fading->path[i].gain += fading->path[i].slope;
	}
	fading->phasor *= fading->turn;
	return creal(sum * fading->phasor);
}

void fading_apply(struct fading *fading, float *samples, size_t count)
{
	size_t history = fading->delay + 2 * fading->latency;

	while (count) {
		size_t piece = MIN(count, BLOCK);

		memcpy(fading->real + history, samples, piece * sizeof(float));
		transform_block(fading, piece);
		for (size_t i = 0; i < piece; i++)
			samples[i] = mix_paths(fading, i);
		memmove(fading->real, fading->real + piece, history * sizeof(float));
		memmove(fading->imaginary, fading->imaginary + piece,
			fading->delay * sizeof(float));
		samples += piece;
		count -= piece;
	}
}
