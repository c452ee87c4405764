/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The averaged power spectrum of real audio, or of IQ. */
#ifndef FXB_DSP_SPECTRUM_H
#define FXB_DSP_SPECTRUM_H

#include <stddef.h>

struct spectrum;

/*
 * Transforms @size samples at a time. The average fades with a time constant
 * of @memory_s; 0 weighs all since the last reset alike. NULL: no memory.
 */
struct spectrum *spectrum_create(size_t size, double rate_hz, double memory_s);
void spectrum_destroy(struct spectrum *spectrum);

/* It is fed I and Q in turn, transforms once in @hop samples, and has 0 Hz at bin @size / 2. */
struct spectrum *spectrum_create_iq(size_t size, size_t hop, double rate_hz, double memory_s);

/* Starts a new average. Samples that await a transform are kept. */
void spectrum_reset(struct spectrum *spectrum);

/* Returns the number of transforms that it completed: one each @size / 2 samples. */
size_t spectrum_feed(struct spectrum *spectrum, const float *samples, size_t count);

/* @size / 2 + 1 bins from 0 Hz. They add up to the audio's mean square. */
const float *spectrum_power(const struct spectrum *spectrum);
size_t spectrum_bins(const struct spectrum *spectrum);
double spectrum_bin_hz(const struct spectrum *spectrum);

/* How many transforms the average is worth. */
double spectrum_depth(const struct spectrum *spectrum);

/* Of audio: the power in a band, with its edge bins counted in part. A full-scale sine has 0.5. */
double spectrum_band(const struct spectrum *spectrum, double low_hz, double high_hz);

/* The power that @share of a band's bins lie below: 0.5 gives the median, a noise floor. */
double spectrum_quantile(const struct spectrum *spectrum, double low_hz, double high_hz,
			 double share);

#endif
