// SPDX-License-Identifier: GPL-2.0-or-later
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fading.h"
#include "program/alloc.h"
#include "support/clock_error.h"
#include "unit/unit.h"

#define RATE_HZ 8000
#define TONE_HZ 1000

static float *make_tone(size_t count)
{
	float *samples = xcalloc(count, sizeof(*samples));

	for (size_t i = 0; i < count; i++)
		samples[i] = cos(2 * M_PI * TONE_HZ * i / RATE_HZ);
	return samples;
}

static double complex amplitude_at(const float *samples, size_t count, double hz)
{
	double complex sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += samples[i] * cexp(-2 * M_PI * I * hz * i / RATE_HZ);
	return 2 * sum / count;
}

static float *faded_tone(struct fading_params params, size_t count, size_t piece)
{
	struct fading *fading = xcheck(fading_create(&params, RATE_HZ, 1));
	float *samples = make_tone(count);

	for (size_t at = 0; at < count; at += piece)
		fading_apply(fading, samples + at, MIN(piece, count - at));
	fading_destroy(fading);
	return samples;
}

START_TEST(a_shift_moves_a_tone_and_leaves_no_image)
{
	float *samples = faded_tone((struct fading_params){ .shift_hz = 70 }, 2 * RATE_HZ, 999);

	ck_assert_double_eq_tol(cabs(amplitude_at(samples + RATE_HZ, RATE_HZ, 1070)), 1, 0.01);
	ck_assert_double_lt(cabs(amplitude_at(samples + RATE_HZ, RATE_HZ, 930)), 0.01);
	free(samples);
}

START_TEST(flutter_has_rayleighs_power_and_the_stated_spread)
{
	enum {
		CELL = 16,
		CELLS = 30000,
		LAG = 16
	};
	float *samples = faded_tone(FADING_FLUTTER, CELL * CELLS, 4096);
	double complex *gain = xcalloc(CELLS, sizeof(*gain));
	double lag_s = (double)LAG * CELL / RATE_HZ;
	double complex correlation = 0;
	double power = 0, deep = 0;

	for (size_t i = 0; i < CELLS; i++) {
		gain[i] = amplitude_at(samples + i * CELL, CELL, TONE_HZ);
		power += pow(cabs(gain[i]), 2) / CELLS;
		deep += (pow(cabs(gain[i]), 2) < 0.1) / (double)CELLS;
		if (i >= LAG)
			correlation += gain[i] * conj(gain[i - LAG]) / CELLS;
	}
	ck_assert_double_eq_tol(power, 1, 0.1);
	ck_assert_double_eq_tol(deep, 1 - exp(-0.1), 0.02);
	ck_assert_double_eq_tol(creal(correlation) / power, exp(-2 * pow(M_PI * 5 * lag_s, 2)),
				0.05);
	free(gain);
	free(samples);
}

START_TEST(the_size_of_the_pieces_does_not_matter)
{
	float *whole = faded_tone(FADING_POOR, RATE_HZ, RATE_HZ);
	float *pieces = faded_tone(FADING_POOR, RATE_HZ, 7);

	for (size_t i = 0; i < RATE_HZ; i += 13)
		ck_assert_float_eq_tol(whole[i], pieces[i], 1e-5);
	free(whole);
	free(pieces);
}

START_TEST(a_fast_clock_takes_more_samples_of_a_lower_tone)
{
	struct clock_error *clock = clock_error_create(7000);
	float *out = xcalloc(CLOCK_ERROR_ROOM(RATE_HZ), sizeof(*out));
	float *in = make_tone(RATE_HZ);
	size_t count = clock_error_apply(clock, in, RATE_HZ, out);

	ck_assert_double_eq_tol(count, RATE_HZ * 1.007, 1.5);
	ck_assert_double_eq_tol(cabs(amplitude_at(out, count, TONE_HZ / 1.007)), 1, 0.01);
	clock_error_destroy(clock);
	free(in);
	free(out);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_shift_moves_a_tone_and_leaves_no_image);
	tcase_add_test(tests, flutter_has_rayleighs_power_and_the_stated_spread);
	tcase_add_test(tests, the_size_of_the_pieces_does_not_matter);
	tcase_add_test(tests, a_fast_clock_takes_more_samples_of_a_lower_tone);
}
