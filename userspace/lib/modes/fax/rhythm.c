// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The autocorrelation of the sketch, by FFT. Its spectrum is flattened first,
 * so that every kind of picture gives a sharp peak, and every kind of noise the
 * same low floor.
 */
#include "modes/fax/cues.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"

#define BINS (RHYTHM_SIZE / 2 + 1)
#define BAND_BINS 128 /* 16 Hz, which are flattened together */
#define BANDS 32 /* up to 500 Hz */
#define FLATTEST_DB 30 /* weaker bands are not raised in full */

#define PEAK_LAGS 12 /* to either side */
#define MIN_LIKENESS 0.065f
#define MIN_PROMINENCE 4.5f /* over the root mean square at other lags */
#define MIN_LEAD 0.04f

static void flatten_power(float complex *spectrum)
{
	float power[BANDS] = { 0 }, least = 0;
	int used = BANDS * BAND_BINS;

	for (int i = 0; i < used; i++) {
		spectrum[i] *= conjf(spectrum[i]);
		power[i / BAND_BINS] += crealf(spectrum[i]);
	}
	least = quantile(power, BANDS, MEDIAN) * powf(10, -FLATTEST_DB / 10.0f);
	for (int i = 0; i < used; i++)
		spectrum[i] *= i >= BAND_BINS && least > 0 ? 1 / (power[i / BAND_BINS] + least) : 0;
	memset(spectrum + used, 0, (BINS - used) * sizeof(*spectrum));
}

void rhythm_measure_video(struct fft *rhythm, const float *sketch, int count)
{
	float *likeness = rhythm->real, whole, mean = 0;

	for (int i = 0; i < count; i++)
		mean += sketch[i];
	mean /= count;
	for (int i = 0; i < RHYTHM_SIZE; i++)
		likeness[i] = i < count ? sketch[i] - mean : 0;
	fft_forward(rhythm);
	flatten_power(rhythm->bins);
	fft_backward(rhythm);

	whole = likeness[0];
	for (int lag = 0; whole > 0 && lag < MIN(RHYTHM_SIZE - count, count); lag++)
		likeness[lag] *= count / (whole * (count - lag));
}

void rhythm_measure(struct fft *rhythm, const struct fax_signal *signal)
{
	rhythm_measure_video(rhythm, fax_sketch(signal, signal->now - RHYTHM_WINDOW),
			     RHYTHM_WINDOW);
}

double rhythm_period(const struct fft *rhythm, double nominal)
{
	int first = nominal * (1 - MAX_CLOCK_ERROR), last = nominal * (1 + MAX_CLOCK_ERROR) + 1;
	const float *likeness = rhythm->real;
	int peak = peak_highest(likeness, first, last);
	float squares = 0;

	for (int lag = PEAK_LAGS; lag < peak - PEAK_LAGS; lag++)
		squares += likeness[lag] * likeness[lag];

	if (likeness[peak] < MAX(MIN_LIKENESS, MIN_PROMINENCE * sqrtf(squares / peak)))
		return 0;
	return peak + peak_offset(likeness[peak - 1], likeness[peak], likeness[peak + 1]);
}

/* By a parabola, since a peak is only a few lags wide. */
static float likeness_at(const struct fft *rhythm, double lag)
{
	const float *near = rhythm->real + lround(lag);
	float x = lag - round(lag);

	return near[0] + x * (near[1] - near[-1] + x * (near[1] + near[-1] - 2 * near[0])) / 2;
}

bool rhythm_is_lines(const struct fft *rhythm, double period)
{
	float own = likeness_at(rhythm, period);

	for (int lag = PEAK_LAGS; lag < period - PEAK_LAGS; lag++)
		if (rhythm->real[lag] > own)
			return false;

	for (int parts = 2; parts < period / PEAK_LAGS; parts++) {
		float rival = 0;

		for (int i = 1; i < parts; i++)
			rival += likeness_at(rhythm, period * i / parts) / (parts - 1);
		/* A signal that repeats only in part is like itself by chance, too. */
		if (own - rival < MAX(MIN_LEAD, rival * (1 - own)))
			return false;
	}
	return true;
}
