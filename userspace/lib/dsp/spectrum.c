// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Welch's method: Hann windows, which in audio overlap by half, their powers averaged.
 * A fading average starts as a plain mean, so it is right from the first
 * transform.
 */
#include "dsp/spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/power.h"
#include "dsp/statistics.h"
#include "dsp/wide.h"

#define HANN_MEAN_SQUARE 0.375
#define TINY_POWER 1e-30F

struct spectrum {
	size_t size; /* this and the next two count floats, of which IQ has two a sample */
	size_t hop;
	size_t needed; /* for the next transform */
	size_t bins;
	double bin_hz;
	float least_weight; /* of a new transform in the average */
	float *window; /* scaled so that the bins add up to the mean square */
	struct fft *fft;

	float *pending;
	size_t filled;
	size_t averaged;
	float power[]; /* and after it, the window and what is pending */
};

static struct spectrum *create(size_t size, size_t hop, bool iq, double rate_hz, double memory_s)
{
	size_t parts = iq ? 2 : 1, needed = parts * MAX(size, hop);
	struct spectrum *spectrum = calloc(1, sizeof(*spectrum) + 3 * needed * sizeof(float));
	double scale = sqrt(2 / HANN_MEAN_SQUARE / parts) / size;

	if (!spectrum)
		return NULL;
	*spectrum = (struct spectrum){ parts * size, parts * hop, needed };
	spectrum->bins = iq ? size : size / 2 + 1;
	spectrum->bin_hz = rate_hz / size;
	spectrum->least_weight = memory_s > 0 ? 1 - exp(-(hop / rate_hz) / memory_s) : 0;
	spectrum->window = spectrum->power + size;
	spectrum->pending = spectrum->window + spectrum->size;
	for (size_t i = 0; i < spectrum->size; i++) {
		size_t sample = i / parts;
		int sign = iq && sample % 2 ? -1 : 1; /* moves 0 Hz to the middle */

		spectrum->window[i] = sign * scale * 0.5 * (1 - cos(2 * M_PI * sample / size));
	}
	spectrum->fft = iq ? fft_create_complex(size) : fft_create_real(size);
	if (spectrum->fft)
		return spectrum;
	free(spectrum);
	return NULL;
}

struct spectrum *spectrum_create(size_t size, double rate_hz, double memory_s)
{
	return create(size, size / 2, false, rate_hz, memory_s);
}

struct spectrum *spectrum_create_iq(size_t size, size_t hop, double rate_hz, double memory_s)
{
	return create(size, hop, true, rate_hz, memory_s);
}

void spectrum_destroy(struct spectrum *spectrum)
{
	if (spectrum)
		fft_destroy(spectrum->fft);
	free(spectrum);
}

void spectrum_reset(struct spectrum *spectrum)
{
	spectrum->averaged = 0;
	memset(spectrum->power, 0, spectrum->bins * sizeof(float));
}

WIDE_WHERE_POSSIBLE static void average_pending(struct spectrum *spectrum)
{
	float weight = fmaxf(1.0F / ++spectrum->averaged, spectrum->least_weight);

	for (size_t i = 0; i < spectrum->size; i++)
		spectrum->fft->real[i] = spectrum->pending[i] * spectrum->window[i];
	fft_forward(spectrum->fft);

	for (size_t i = 0; i < spectrum->bins; i++) {
		/* The tiny term keeps silence from fading into slow denormal numbers. */
		float power = power_of(spectrum->fft->bins[i]) + TINY_POWER;

		spectrum->power[i] += weight * (power - spectrum->power[i]);
	}
}

size_t spectrum_feed(struct spectrum *spectrum, const float *samples, size_t count)
{
	size_t kept = spectrum->needed - spectrum->hop;
	size_t transforms = 0;

	while (count) {
		size_t part = MIN(count, spectrum->needed - spectrum->filled);

		memcpy(spectrum->pending + spectrum->filled, samples, part * sizeof(float));
		spectrum->filled += part;
		samples += part;
		count -= part;
		if (spectrum->filled < spectrum->needed)
			break;

		average_pending(spectrum);
		memmove(spectrum->pending, spectrum->pending + spectrum->hop, kept * sizeof(float));
		spectrum->filled = kept;
		transforms++;
	}
	return transforms;
}

const float *spectrum_power(const struct spectrum *spectrum)
{
	return spectrum->power;
}

size_t spectrum_bins(const struct spectrum *spectrum)
{
	return spectrum->bins;
}

double spectrum_bin_hz(const struct spectrum *spectrum)
{
	return spectrum->bin_hz;
}

double spectrum_depth(const struct spectrum *spectrum)
{
	return 1 / fmax(1.0 / spectrum->averaged, spectrum->least_weight);
}

static size_t nearest_bin(const struct spectrum *spectrum, double hz)
{
	return lround(CLAMP(hz / spectrum->bin_hz, 0, spectrum->bins - 1.0));
}

double spectrum_band(const struct spectrum *spectrum, double low_hz, double high_hz)
{
	double low = low_hz / spectrum->bin_hz;
	double high = high_hz / spectrum->bin_hz;
	size_t last = nearest_bin(spectrum, high_hz);
	double sum = 0;

	for (size_t i = nearest_bin(spectrum, low_hz); i <= last; i++) {
		double covered = MIN(high, i + 0.5) - MAX(low, i - 0.5);

		sum += spectrum->power[i] * MAX(covered, 0);
	}
	return sum;
}

double spectrum_quantile(const struct spectrum *spectrum, double low_hz, double high_hz,
			 double share)
{
	size_t first = nearest_bin(spectrum, low_hz);
	size_t count = MAX(nearest_bin(spectrum, high_hz), first) - first + 1;

	return quantile(spectrum->power + first, count, share);
}
