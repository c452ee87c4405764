// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/line_tracker.h"
#include "dsp/noise.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"
#include "dsp/symbol_clock.h"
#include "program/alloc.h"
#include "unit/unit.h"

#define SIZE 64
#define THREADS 4

START_TEST(a_complex_tone_lands_in_its_bin_and_comes_back)
{
	struct fft *fft = xcheck(fft_create_complex(SIZE));

	for (int i = 0; i < SIZE; i++)
		fft->samples[i] = cexp(-2 * M_PI * I * 5 * i / SIZE);
	fft_forward(fft);
	for (int bin = 0; bin < SIZE; bin++)
		ck_assert_float_eq_tol(cabsf(fft->bins[bin]), bin == SIZE - 5 ? SIZE : 0, 1e-3);
	fft_backward(fft);
	ck_assert_float_lt(cabs(fft->samples[1] - SIZE * cexp(-2 * M_PI * I * 5 / SIZE)), 1e-3);
	fft_destroy(fft);
}
END_TEST

START_TEST(real_samples_give_the_plain_sums_and_come_back)
{
	static const int sizes[] = { 8, 24, 48, 256, 384 };
	int size = sizes[_i];
	struct fft *fft = xcheck(fft_create_real(size));
	struct rng rng = { size };
	float sent[384];

	for (int i = 0; i < size; i++)
		fft->real[i] = sent[i] = (float)(rng_u32(&rng) % 2001) / 1000 - 1;
	fft_forward(fft);
	for (int bin = 0; bin <= size / 2; bin++) {
		double complex sum = 0;

		for (int i = 0; i < size; i++)
			sum += sent[i] * cexp(-2 * M_PI * I * bin * i / size);
		ck_assert_double_lt(cabs(fft->bins[bin] - sum), 1e-4);
	}

	/* No real signal has these parts. */
	fft->bins[0] += I;
	fft->bins[size / 2] += 2 * I;
	fft_backward(fft);
	for (int i = 0; i < size; i++)
		ck_assert_float_eq_tol(fft->real[i] / size, sent[i], 1e-5);
	fft_destroy(fft);
}
END_TEST

/* Counts the sizes at which a click fails to come back. */
static void *plan_many(void *wrong)
{
	for (size_t size = 16; size < 1000; size += 8) {
		struct fft *fft = xcheck(fft_create_real(size));

		fft->real[3] = 1;
		fft_forward(fft);
		fft_backward(fft);
		*(int *)wrong += fabsf(fft->real[3] - size) + fabsf(fft->real[4]) > 1e-3;
		fft_destroy(fft);
	}
	return NULL;
}

START_TEST(threads_may_plan_at_once)
{
	pthread_t threads[THREADS];
	int wrong[THREADS] = { 0 };

	for (int i = 0; i < THREADS; i++)
		ck_assert_int_eq(pthread_create(&threads[i], NULL, plan_many, &wrong[i]), 0);
	for (int i = 0; i < THREADS; i++) {
		pthread_join(threads[i], NULL);
		ck_assert_int_eq(wrong[i], 0);
	}
}
END_TEST

static int compare_floats(const void *a, const void *b)
{
	return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

START_TEST(a_quantile_is_what_sorting_would_give)
{
	static const float scales[] = { 0, 1e-40F, 1e-20F, 1, 1e30F };
	struct rng rng = { 1 };

	for (size_t count = 1; count <= SIZE; count++) {
		float values[SIZE], sorted[SIZE];

		for (size_t i = 0; i < count; i++)
			sorted[i] = values[i] = roundf(4 * rng_gauss(&rng)) *
						scales[rng_below(&rng, ARRAY_SIZE(scales))];
		qsort(sorted, count, sizeof(*sorted), compare_floats);
		for (size_t i = 0; i < count; i++)
			ck_assert(quantile(values, count, i / MAX(count - 1.0, 1)) == sorted[i]);
	}
}
END_TEST

static const float curve[] = { 0, 0, 3, 0, 0, 7, 7, 0, 0, 0, 9, 0, 8, 0, 0, 5, 0, 0 };

START_TEST(peaks_come_best_first_and_once_each)
{
	struct peak_search search = { 2, 15, 2 };
	struct peak peaks[5];

	ck_assert_uint_eq(peaks_find(curve, &search, peaks, 5), 4);
	ck_assert_uint_eq(peaks_find(curve, &search, peaks, 3), 3);
	ck_assert_int_eq(peaks[0].at, 10);
	ck_assert_int_eq(peaks[1].at, 5);
	ck_assert_int_eq(peaks[2].at, 15);
	ck_assert_int_eq(peak_highest(curve, 0, 9), 5);
}
END_TEST

static double shortfall(const void *limit, const float *values, int at)
{
	return *(const double *)limit - values[at];
}

START_TEST(a_score_ranks_peaks_and_rules_them_out)
{
	struct peak_search search = { 2, 15, 2, shortfall, &(double){ 7 } };
	struct peak peaks[5];

	ck_assert_uint_eq(peaks_find(curve, &search, peaks, 5), 2);
	ck_assert_int_eq(peaks[0].at, 2);
	ck_assert_double_eq(peaks[0].score, 4);
}
END_TEST

START_TEST(a_top_is_placed_between_values)
{
	static const float level[] = { 2, 2, 2, 2, 2, 2, 2, 2 };

	ck_assert_double_eq_tol(peak_offset(-1.3 * 1.3, -0.3 * 0.3, -0.7 * 0.7), 0.3, 1e-9);
	ck_assert_double_eq_tol(peak_centre(curve, 18, 11, 1, 7), (2 * 10 + 12) / 3.0, 1e-9);
	ck_assert_double_eq_tol(peak_centre(level, 8, 3.3, 2, 1), 3.3, 1e-9);
	ck_assert_double_eq_tol(peak_centre(level, 8, 1, 50, 1), 3.5, 1e-9);
	ck_assert_double_eq(peak_centre(level, 8, 1, 2, 5), 1);
}
END_TEST

/* A plain carrier, and one that is reversed at random. Half way, its input is retuned. */
START_TEST(a_tracked_carrier_stands_still)
{
	struct fft *fft = xcheck(fft_create_complex(LINE_BINS));
	struct line_tracker tracker;
	double complex carrier = 1, before = 0;
	struct rng rng = { 2 };

	line_tracker_init(&tracker, fft, 500, _i, 60);
	for (int i = 0; i < 2000; i++) {
		double complex out;

		if (i == 1000)
			line_tracker_retune(&tracker, -30);
		carrier *= cexp(2 * M_PI * I * (i < 1000 ? -41.3 : -11.3) / 500);
		if (tracker.phase_keyed && rng_below(&rng, 8) == 0)
			carrier = -carrier;
		out = line_tracker_put(&tracker, carrier);
		if (i > 600)
			ck_assert_double_lt(cabs(out * out - before * before), 0.01);
		before = out;
	}
	ck_assert(tracker.locked);
	ck_assert_double_eq_tol(tracker.offset_hz, -11.3, 0.1);
	fft_destroy(fft);
}
END_TEST

/* Symbols end at 3.3 + n * length, and 40 of them are lost in a fade. */
START_TEST(a_symbol_clock_finds_the_speed_and_does_not_slip)
{
	static const double speeds[] = { 0.985, 1, 1.012 };
	double length = 10 / speeds[_i], before = 0;
	struct symbol_clock clock;
	struct rng rng = { 3 };
	int count = 0;

	symbol_clock_init(&clock, (struct symbol_clock_params){ 10, 20, 80, 48, true });
	for (int tick = 1; tick <= 10000; tick++) {
		double beat = 1 + cos(2 * M_PI * (tick - 3.3) / length), end;

		symbol_clock_put(&clock, (tick / 400 == 15 ? 0 : beat) + rng_uniform(&rng, 0, 1));
		end = symbol_clock_next(&clock, false);
		if (!end)
			continue;
		if (++count > 200) {
			ck_assert_double_eq_tol(remainder(end - 3.3, length), 0, 0.5);
			ck_assert_double_eq_tol(end - before, length, 0.5);
		}
		before = end;
	}
	ck_assert_double_eq_tol(symbol_clock_speed(&clock), speeds[_i], 0.0011);
	ck_assert_double_eq_tol(before, 10000 - 48 * 10, 2 * length);
	while (symbol_clock_next(&clock, true))
		count++;
	ck_assert_double_eq_tol(count, 10000 / length, 2);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_complex_tone_lands_in_its_bin_and_comes_back);
	tcase_add_loop_test(tests, real_samples_give_the_plain_sums_and_come_back, 0, 5);
	tcase_add_test(tests, threads_may_plan_at_once);
	tcase_add_test(tests, a_quantile_is_what_sorting_would_give);
	tcase_add_test(tests, peaks_come_best_first_and_once_each);
	tcase_add_test(tests, a_score_ranks_peaks_and_rules_them_out);
	tcase_add_test(tests, a_top_is_placed_between_values);
	tcase_add_loop_test(tests, a_tracked_carrier_stands_still, 0, 2);
	tcase_add_loop_test(tests, a_symbol_clock_finds_the_speed_and_does_not_slip, 0, 3);
}
