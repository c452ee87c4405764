/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Seeded random numbers, the same on every machine, and white noise. */
#ifndef FXB_DSP_NOISE_H
#define FXB_DSP_NOISE_H

#include <stddef.h>
#include <stdint.h>

/* Any value is a good seed: struct rng rng = { 42 }. */
struct rng {
	uint64_t state;
};

uint32_t rng_u32(struct rng *rng);
uint32_t rng_below(struct rng *rng, uint32_t limit);
double rng_uniform(struct rng *rng, double low, double high);
float rng_gauss(struct rng *rng);

/* The deviation of white noise that lies @snr_db below @signal_power in 3 kHz. */
float noise_sigma(double signal_power, double snr_db, double rate_hz);
void noise_add(struct rng *rng, float *samples, size_t count, float sigma);

#endif
