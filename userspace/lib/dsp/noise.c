// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SplitMix64 gives the bits. Marsaglia's polar method makes them Gaussian,
 * with true tails, on which error rates depend.
 */
#include "dsp/noise.h"

#include <math.h>

#define SNR_BANDWIDTH_HZ 3000.0

static uint64_t rng_u64(struct rng *rng)
{
	uint64_t x = rng->state += 0x9e3779b97f4a7c15;

	x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
	x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
	return x ^ (x >> 31);
}

uint32_t rng_u32(struct rng *rng)
{
	return (uint32_t)(rng_u64(rng) >> 32);
}

uint32_t rng_below(struct rng *rng, uint32_t limit)
{
	return (uint32_t)(((uint64_t)rng_u32(rng) * limit) >> 32);
}

double rng_uniform(struct rng *rng, double low, double high)
{
	return low + (high - low) * rng_u32(rng) * 0x1p-32;
}

static void gauss_pair(struct rng *rng, float pair[2])
{
	float radius, scale;

	do {
		uint64_t bits = rng_u64(rng);

		pair[0] = (float)(int32_t)bits * 0x1p-31f;
		pair[1] = (float)(int32_t)(bits >> 32) * 0x1p-31f;
		radius = pair[0] * pair[0] + pair[1] * pair[1];
	} while (radius >= 1 || radius == 0);

	scale = sqrtf(-2 * logf(radius) / radius);
	pair[0] *= scale;
	pair[1] *= scale;
}

float rng_gauss(struct rng *rng)
{
	float pair[2];

	gauss_pair(rng, pair);
	return pair[0];
}

float noise_sigma(double signal_power, double snr_db, double rate_hz)
{
	return (float)sqrt(signal_power * pow(10, -snr_db / 10) * (rate_hz / 2) / SNR_BANDWIDTH_HZ);
}

void noise_add(struct rng *rng, float *samples, size_t count, float sigma)
{
	float pair[2];

	for (size_t i = 0; i < count; i++) {
		if (i % 2 == 0)
			gauss_pair(rng, pair);
		samples[i] += sigma * pair[i % 2];
	}
}
