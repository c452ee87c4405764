// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A short-time Fourier transform with a sine window and frames that overlap by
 * half, which the same window undoes exactly. Bins are the same width at every
 * rate, so a slice at any lower rate is just a shorter transform back.
 */
#include "scan/band.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/power.h"

#define DRAFTS 2 /* frames that band_hurry() makes ahead of their time */

float band_window(size_t sample, size_t size)
{
	return (float)sin(M_PI * ((double)sample + 0.5) / (double)size);
}

struct band *band_create(unsigned int rate_hz, bool iq, double middle_hz, double seconds)
{
	size_t bins = (size_t)rate_hz / BAND_TICK_HZ * BAND_HOP, size = 2 * bins;
	struct band *band = malloc(sizeof(*band));

	if (!band)
		return NULL;
	*band = (struct band){ iq, iq ? middle_hz - rate_hz / 4.0 : 0, bins, .filled = bins };
	band->kept = (size_t)BAND_TICKS(seconds) / BAND_HOP + 2 + DRAFTS;
	band->window = malloc(size * sizeof(float));
	band->pending = calloc(size, sizeof(float));
	band->ring = malloc(band->kept * bins * sizeof(*band->ring));
	band->fft = iq ? fft_create_complex(bins) : fft_create_real(size);
	if (!band->window || !band->pending || !band->ring || !band->fft) {
		band_destroy(band);
		return NULL;
	}
	for (size_t i = 0; i < size; i++) {
		float turned = i / 2 % 2 ? -1 : 1; /* moves 0 Hz to the middle */

		band->window[i] = (iq ? turned * band_window(i / 2, bins) : band_window(i, size)) /
				  (float)size;
	}
	return band;
}

void band_destroy(struct band *band)
{
	if (!band)
		return;
	fft_destroy(band->fft);
	free(band->ring);
	free(band->pending);
	free(band->window);
	free(band);
}

/* Of what is pending, from @skipped floats on. */
static void transform(struct band *band, size_t skipped, int64_t number)
{
	size_t count = band->filled - skipped;
	float *in = band->fft->real;

	for (size_t i = 0; i < count; i++)
		in[i] = band->pending[skipped + i] * band->window[i];
	memset(in + count, 0, (2 * band->bins - count) * sizeof(float));
	fft_forward(band->fft);
	memcpy(band->ring + (size_t)number % band->kept * band->bins, band->fft->bins,
	       band->bins * sizeof(*band->ring));
}

size_t band_add(struct band *band, const float *samples, size_t count)
{
	count = MIN(count, 2 * band->bins - band->filled);
	memcpy(band->pending + band->filled, samples, count * sizeof(float));
	band->filled += count;
	if (band->filled < 2 * band->bins)
		return count;

	transform(band, 0, band->frames);
	band->end = band->frames++ * BAND_HOP;
	memcpy(band->pending, band->pending + band->bins, band->bins * sizeof(float));
	band->filled = band->bins;
	return count;
}

void band_hurry(struct band *band)
{
	for (size_t i = 0; i < DRAFTS; i++)
		transform(band, i * band->bins, band->frames + (int64_t)i);
	band->end = band->frames * BAND_HOP +
		    (int64_t)((band->filled - band->bins) * BAND_HOP / band->bins);
}

int64_t band_start(const struct band *band)
{
	return MAX(band->frames + DRAFTS - (int64_t)band->kept, 0) * BAND_HOP;
}

size_t band_power(const struct band *band, int64_t from, int64_t to, float *power)
{
	int64_t first = MAX(from, band_start(band)) / BAND_HOP, last = to / BAND_HOP;

	memset(power, 0, band->bins * sizeof(float));
	for (int64_t number = first; number <= last; number++) {
		const float complex *frame = band_frame(band, number);

		for (size_t i = 0; i < band->bins; i++)
			power[i] += power_of(frame[i]);
	}
	return (size_t)MAX(last - first + 1, 0);
}

double band_frame_power(const struct band *band, int64_t number, double low_hz, double high_hz)
{
	const float complex *frame = band_frame(band, number);
	long end = MIN(lround(band_bin(band, high_hz)), (long)band->bins);
	double power = 0;

	for (long bin = MAX(lround(band_bin(band, low_hz)), 0); bin < end; bin++)
		power += power_of(frame[bin]);
	return 4 * power;
}
