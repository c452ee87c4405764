// SPDX-License-Identifier: GPL-2.0-or-later
/* A sinc under Kaiser's window, with his estimates of its shape and length. */
#include "dsp/fir.h"

#include <math.h>

#include "dsp/wide.h"

#define LANES FIR_LANES
#define MANY_LANES (4 * LANES)
#define LONG_FILTER 160 /* taps */

size_t fir_length_for(double stop_db, double transition_hz, double rate_hz)
{
	return (size_t)ceil((stop_db - 7.95) / 14.36 * rate_hz / transition_hz + 1) | 1;
}

size_t fir_length(double transition_hz, double rate_hz)
{
	return fir_length_for(FIR_STOP_DB, transition_hz, rate_hz);
}

static double bessel_i0(double x)
{
	double sum = 1, term = 1;

	for (int k = 1; term > sum * 1e-12; k++) {
		term *= x * x / (4.0 * k * k);
		sum += term;
	}
	return sum;
}

void fir_lowpass_for(double stop_db, float *taps, size_t count, double cutoff_hz, double rate_hz)
{
	double middle = (double)(count - 1) / 2, beta = 0.1102 * (stop_db - 8.7), sum = 0;

	for (size_t i = 0; i < count; i++) {
		double phase = 2 * M_PI * cutoff_hz / rate_hz * (i - middle);
		double place = count > 1 ? (i - middle) / middle : 0;

		taps[i] = (phase == 0 ? 1 : sin(phase) / phase) *
			  bessel_i0(beta * sqrt(1 - place * place));
		sum += taps[i];
	}
	for (size_t i = 0; i < count; i++)
		taps[i] /= sum;
}

void fir_lowpass(float *taps, size_t count, double cutoff_hz, double rate_hz)
{
	fir_lowpass_for(FIR_STOP_DB, taps, count, cutoff_hz, rate_hz);
}

/* Separate sums let the compiler use vectors without reordering additions. */
static float short_dot(const float *taps, const float *samples, size_t count)
{
	float lane[LANES] = { 0 }, sum = 0;
	size_t i = 0;

	for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 8
		for (size_t k = 0; k < LANES; k++)
			lane[k] += taps[i + k] * samples[i + k];
	for (; i < count; i++)
		sum += taps[i] * samples[i];
	for (size_t k = 0; k < LANES; k++)
		sum += lane[k];
	return sum;
}

/* Several vectors at a time, since each addition waits for the last one into its sum. */
WIDE_WHERE_POSSIBLE static float long_dot(const float *taps, const float *samples, size_t count)
{
	float lane[MANY_LANES] = { 0 }, sum = 0;
	size_t i = 0;

	for (; i + MANY_LANES <= count; i += MANY_LANES)
#pragma GCC unroll 32
		for (size_t k = 0; k < MANY_LANES; k++)
			lane[k] += taps[i + k] * samples[i + k];
	for (size_t k = 0; k < LANES; k++)
		sum += (lane[k] + lane[k + LANES]) + (lane[k + 2 * LANES] + lane[k + 3 * LANES]);
	return sum + short_dot(taps + i, samples + i, count - i);
}

float fir_dot(const float *taps, const float *samples, size_t count)
{
	return (count < LONG_FILTER ? short_dot : long_dot)(taps, samples, count);
}

typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));

#define LANES_AT(floats) (*(const lanes *)(floats))

WIDE_WHERE_POSSIBLE static void slide(const struct fir_complex *fir, const float *samples,
				      size_t count, float complex *out)
{
	for (size_t made = 0; made < count; made++, samples += fir->step) {
		lanes real = { 0 }, imaginary = { 0 }, real_too = { 0 }, imaginary_too = { 0 };
		float real_sum = 0, imaginary_sum = 0;
		size_t i = 0;

		for (; i + LANES < fir->length; i += 2 * LANES) {
			lanes first = LANES_AT(samples + i), second = LANES_AT(samples + i + LANES);

			real += first * LANES_AT(fir->real + i);
			imaginary += first * LANES_AT(fir->imaginary + i);
			real_too += second * LANES_AT(fir->real + i + LANES);
			imaginary_too += second * LANES_AT(fir->imaginary + i + LANES);
		}
		if (i < fir->length) {
			real += LANES_AT(samples + i) * LANES_AT(fir->real + i);
			imaginary += LANES_AT(samples + i) * LANES_AT(fir->imaginary + i);
		}
		real += real_too;
		imaginary += imaginary_too;
#pragma GCC unroll 4
		for (size_t k = 0; k < LANES / 2; k++) {
			real_sum += real[k] + real[k + LANES / 2];
			imaginary_sum += imaginary[k] + imaginary[k + LANES / 2];
		}
		out[made] = __builtin_complex(real_sum, imaginary_sum);
	}
}

void fir_complex_run(const struct fir_complex *fir, const float *samples, size_t count,
		     float complex *out)
{
	slide(fir, samples, count, out);
}
