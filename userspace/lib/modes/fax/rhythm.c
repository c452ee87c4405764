// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The autocorrelation of the sketch, by FFT. Its spectrum is flattened first,
 * so that every kind of picture gives a sharp peak, and every kind of noise the
 * same low floor.
 */
#include "modes/fax/rhythm.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"

#define SIZE 16384 /* the window and the longest line */
#define BINS (SIZE / 2 + 1)
#define BAND_BINS 128 /* 16 Hz, which are flattened together */
#define BANDS 32 /* up to 500 Hz */
#define FLATTEST_DB 30 /* weaker bands are not raised in full */

#define MAX_CLOCK_ERROR 0.01
#define PEAK_LAGS 12 /* to either side */
#define MIN_LIKENESS 0.065f
#define MIN_PROMINENCE 4.5f /* over the root mean square at other lags */
#define MIN_LEAD 0.04f

struct rhythm {
	float *likeness; /* by lag; the sketch on its way there */
	float complex *spectrum;
	fftwf_plan forward;
	fftwf_plan backward;
};

struct rhythm *rhythm_create(void)
{
	struct rhythm *rhythm = xcalloc(1, sizeof(*rhythm));

	rhythm->likeness = xcalloc(SIZE, sizeof(*rhythm->likeness));
	rhythm->spectrum = xcalloc(BINS, sizeof(*rhythm->spectrum));
	rhythm->forward =
		fftwf_plan_dft_r2c_1d(SIZE, rhythm->likeness, rhythm->spectrum, FFTW_ESTIMATE);
	rhythm->backward =
		fftwf_plan_dft_c2r_1d(SIZE, rhythm->spectrum, rhythm->likeness, FFTW_ESTIMATE);
	return rhythm;
}

void rhythm_destroy(struct rhythm *rhythm)
{
	if (!rhythm)
		return;
	fftwf_destroy_plan(rhythm->forward);
	fftwf_destroy_plan(rhythm->backward);
	free(rhythm->likeness);
	free(rhythm->spectrum);
	free(rhythm);
}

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

void rhythm_measure(struct rhythm *rhythm, const struct fax_signal *signal)
{
	int64_t from = signal->now - RHYTHM_WINDOW;
	float mean = fax_sketch_mean(signal, from, signal->now);
	const float *sketch = fax_sketch(signal, from);
	float *likeness = rhythm->likeness, whole;

	for (int i = 0; i < SIZE; i++)
		likeness[i] = i < RHYTHM_WINDOW ? sketch[i] - mean : 0;
	fftwf_execute(rhythm->forward);
	flatten_power(rhythm->spectrum);
	fftwf_execute(rhythm->backward);

	whole = likeness[0];
	for (int lag = 0; whole > 0 && lag < SIZE - RHYTHM_WINDOW; lag++)
		likeness[lag] *= RHYTHM_WINDOW / (whole * (RHYTHM_WINDOW - lag));
}

double rhythm_period(const struct rhythm *rhythm, double nominal)
{
	int first = nominal * (1 - MAX_CLOCK_ERROR), last = nominal * (1 + MAX_CLOCK_ERROR) + 1;
	const float *likeness = rhythm->likeness;
	int peak = first;
	float squares = 0;

	for (int lag = first; lag <= last; lag++)
		if (likeness[lag] > likeness[peak])
			peak = lag;
	for (int lag = PEAK_LAGS; lag < peak - PEAK_LAGS; lag++)
		squares += likeness[lag] * likeness[lag];

	if (likeness[peak] < MAX(MIN_LIKENESS, MIN_PROMINENCE * sqrtf(squares / peak)))
		return 0;
	return peak + peak_offset(likeness[peak - 1], likeness[peak], likeness[peak + 1]);
}

/* By a parabola, since a peak is only a few lags wide. */
static float likeness_at(const struct rhythm *rhythm, double lag)
{
	const float *near = rhythm->likeness + lround(lag);
	float x = lag - round(lag);

	return near[0] + x * (near[1] - near[-1] + x * (near[1] + near[-1] - 2 * near[0])) / 2;
}

bool rhythm_is_lines(const struct rhythm *rhythm, double period)
{
	float own = likeness_at(rhythm, period);

	for (int lag = PEAK_LAGS; lag < period - PEAK_LAGS; lag++)
		if (rhythm->likeness[lag] > own)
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
