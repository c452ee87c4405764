// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An image is keyed just as its source is. The spectrum of a tone's envelope is the
 * autocorrelation of the bins round it, so two envelopes can be compared without leaving
 * the band's frames. Two senders may be keyed alike as well, so in audio the source
 * must show a harmonic where one belongs, and in IQ the image must lie opposite it.
 */
#include "scan/images.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

#define REACH 20 /* bins on either side of a tone: 60 Hz */
#define FIRST_LAG 2 /* below this lies the shape of the window */
#define LAGS 16
#define SAME_TONE_HZ 15

/* Correlations. That of two strangers is some 0.15 in a second or two, and less in more. */
#define ALIKE 0.25
#define MIRROR_ALIKE 0.5 /* it has no other proof */

/* At which clipping may have happened, and so folded its harmonics. */
static const double rates_hz[] = { INFINITY, 8000, 11025, 12000 };

static void envelope_spectrum(const float complex *tone, float complex lags[LAGS])
{
	for (int lag = 0; lag < LAGS; lag++) {
		lags[lag] = 0;
		for (int bin = -REACH; bin + FIRST_LAG + lag <= REACH; bin++)
			lags[lag] += tone[bin + FIRST_LAG + lag] * conjf(tone[bin]);
	}
}

static double likeness(const struct original *source, double hz)
{
	const struct band *band = source->band;
	long bins[] = { lround(band_bin(band, source->hz)), lround(band_bin(band, hz)) };
	double both = 0, each[2] = { 0 };

	if (MIN(bins[0], bins[1]) < REACH || MAX(bins[0], bins[1]) + REACH >= (long)band->bins ||
	    labs(bins[0] - bins[1]) < 2L * REACH)
		return 0;
	for (int64_t number = MAX(source->from, band_start(band)) / BAND_HOP;
	     number <= source->to / BAND_HOP; number++) {
		float complex lags[2][LAGS];

		for (int i = 0; i < 2; i++)
			envelope_spectrum(band_frame(band, number) + bins[i], lags[i]);
		for (int lag = 0; lag < LAGS; lag++) {
			both += creal((double complex)lags[0][lag] * conj(lags[1][lag]));
			for (int i = 0; i < 2; i++)
				each[i] += pow(cabsf(lags[i][lag]), 2);
		}
	}
	return both > 0 ? both / sqrt(each[0] * each[1]) : 0;
}

/* And not merely one beside that place. */
static bool has_tone_at(const struct original *source, double hz)
{
	double near = 0, all = 0;

	for (int64_t number = MAX(source->from, band_start(source->band)) / BAND_HOP;
	     number <= source->to / BAND_HOP; number++) {
		near += band_frame_power(source->band, number, hz - SAME_TONE_HZ,
					 hz + SAME_TONE_HZ);
		all += band_frame_power(source->band, number, hz - REACH * BAND_BIN_HZ,
					hz + REACH * BAND_BIN_HZ);
	}
	return 3 * near > all;
}

/* Distortion of any kind makes a second or a third harmonic. */
static bool is_distorted(const struct original *source)
{
	for (int harmonic = 3; harmonic > 1; harmonic--) {
		for (size_t i = 0; i < ARRAY_SIZE(rates_hz); i++) {
			double hz = fabs(remainder(harmonic * source->hz, rates_hz[i]));

			if (likeness(source, hz) > ALIKE && has_tone_at(source, hz))
				return true;
		}
	}
	return false;
}

bool is_image(const struct original *source, double hz)
{
	if (source->band->iq)
		return fabs(hz + source->hz) < REACH * BAND_BIN_HZ &&
		       likeness(source, hz) > MIRROR_ALIKE;
	return likeness(source, hz) > ALIKE && is_distorted(source);
}
