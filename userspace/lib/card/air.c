// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each station sends is kept by its own sample count. A listener reads
 * the others at the true time of each of its samples, interpolating linearly,
 * which at 48 kHz costs a voice-band tone under 0.1 dB. Collisions just add.
 */
#include "card/air.h"

#include <stdlib.h>

#include "base/sample.h"
#include "base/util.h"
#include "dsp/noise.h"

#define RING 65536 /* samples: more than the longest delay */
#define TONE_POWER 0.125
#define PATH_GAIN 0.6 /* leaves room for a collision or a fading peak */
#define MAX_NOISE_SIGMA 0.18 /* more would clip, so everything is turned down instead */

struct antenna {
	double rate; /* its samples to a true one */
	int64_t count; /* blocks so far */
	int64_t quiet_from; /* the sample after the last that it sent */
	struct fading *fading;
	int16_t sent[RING];
};

struct air {
	size_t stations;
	double delay; /* true samples */
	float gain;
	float sigma;
	struct rng rng;
	struct antenna station[];
};

struct air *air_create(const struct air_params *params, size_t stations)
{
	struct air *air = calloc(1, sizeof(*air) + stations * sizeof(air->station[0]));
	float sigma = noise_sigma(TONE_POWER, params->snr_db, FXB_CLOCK_HZ);

	if (!air)
		return NULL;
	air->stations = stations;
	air->delay = params->delay_ms * FXB_BLOCK;
	air->gain = (float)MIN(PATH_GAIN, MAX_NOISE_SIGMA / sigma);
	air->sigma = air->gain * sigma;
	air->rng.state = params->seed;

	for (size_t i = 0; i < stations; i++) {
		air->station[i].rate = 1 + (double)i * params->ppm * 1e-6;
		if (params->fading.spread_hz <= 0)
			continue;
		air->station[i].fading =
			fading_create(&params->fading, FXB_CLOCK_HZ, rng_u32(&air->rng));
		if (!air->station[i].fading) {
			air_destroy(air);
			return NULL;
		}
	}
	return air;
}

void air_destroy(struct air *air)
{
	for (size_t i = 0; i < air->stations; i++)
		if (air->station[i].fading)
			fading_destroy(air->station[i].fading);
	free(air);
}

static double true_time(const struct antenna *station)
{
	return (double)(station->count * FXB_BLOCK) / station->rate;
}

size_t air_next(const struct air *air)
{
	size_t next = 0;

	for (size_t i = 1; i < air->stations; i++)
		if (true_time(&air->station[i]) < true_time(&air->station[next]))
			next = i;
	return next;
}

static void add_station(const struct air *air, const struct antenna *listener,
			const struct antenna *from, float *sum)
{
	double first = (true_time(listener) - air->delay) * from->rate;
	double step = from->rate / listener->rate;
	float scale = air->gain / PCM_FULL_SCALE;

	if (first < 0 || first >= (double)from->quiet_from)
		return;

	for (int i = 0; i < FXB_BLOCK; i++) {
		double at = first + i * step;
		int64_t whole = (int64_t)at;
		float before = from->sent[whole % RING], after = from->sent[(whole + 1) % RING];

		sum[i] += scale * (before + (after - before) * (float)(at - (double)whole));
	}
}

void air_listen(struct air *air, size_t station, int16_t in[FXB_BLOCK])
{
	struct antenna *listener = &air->station[station];
	float sum[FXB_BLOCK] = { 0 };

	for (size_t i = 0; i < air->stations; i++)
		if (i != station)
			add_station(air, listener, &air->station[i], sum);
	if (listener->fading)
		fading_apply(listener->fading, sum, FXB_BLOCK);
	noise_add(&air->rng, sum, FXB_BLOCK, air->sigma);
	samples_to_pcm(in, sum, FXB_BLOCK);
}

void air_send(struct air *air, size_t station, const int16_t out[FXB_BLOCK])
{
	struct antenna *sender = &air->station[station];
	int64_t at = (sender->count++ + AIR_LATENCY_MS) * FXB_BLOCK;

	for (int i = 0; i < FXB_BLOCK; i++)
		sender->sent[(at + i) % RING] = out ? out[i] : 0;
	if (out)
		sender->quiet_from = at + FXB_BLOCK;
}
