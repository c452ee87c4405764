// SPDX-License-Identifier: GPL-2.0-or-later
/* The firmware's integer arithmetic, against libm. */
#include <complex.h>
#include <math.h>

#include "core/math/filter.h"
#include "core/math/sine.h"
#include "dsp/noise.h"
#include "unit/unit.h"

#define TRIALS 3000

static double radians(uint32_t phase)
{
	return (int32_t)phase * M_PI / FXB_HALF_TURN;
}

static int32_t any_size(struct rng *rng)
{
	return (int32_t)rng_u32(rng) >> rng_below(rng, 31);
}

START_TEST(sines_are_true)
{
	struct rng rng = { 1 };

	for (int i = 0; i < TRIALS; i++) {
		uint32_t phase = rng_u32(&rng);

		ck_assert_double_eq_tol(fxb_sin(phase), 32767 * sin(radians(phase)), 5);
		ck_assert_double_eq_tol(fxb_cos(phase), 32767 * cos(radians(phase)), 5);
	}
	ck_assert_uint_eq(fxb_phase_step(12000, 48000), FXB_QUARTER_TURN);
	ck_assert_uint_eq(fxb_phase_step(-1, 48000), -(UINT32_MAX / 48000));
}
END_TEST

START_TEST(angles_and_lengths_are_true_at_every_size)
{
	struct rng rng = { 2 };

	for (int i = 0; i < TRIALS; i++) {
		int32_t x = any_size(&rng), y = any_size(&rng);
		double length = hypot(x >> 9, y >> 9);

		ck_assert_double_eq_tol(
			remainder(radians((uint32_t)fxb_atan2(y, x)) - atan2(y, x), 2 * M_PI), 0,
			0.1 * M_PI / 180);
		ck_assert_double_eq_tol(fxb_magnitude(x >> 9, y >> 9), length, 1 + 0.013 * length);
	}
	ck_assert_double_eq_tol(radians((uint32_t)fxb_atan2(INT32_MIN, INT32_MIN)), -0.75 * M_PI,
				0.002);
}
END_TEST

START_TEST(decibels_are_true)
{
	struct rng rng = { 3 };

	for (int i = 0; i < TRIALS; i++) {
		uint32_t a = (uint32_t)any_size(&rng) | 1, b = (uint32_t)any_size(&rng) | 1;

		ck_assert_double_eq_tol(fxb_decibels(a, b), 200 * log10((double)a / b), 1);
	}
	ck_assert_int_eq(fxb_decibels(0, 10), -200);
}
END_TEST

static double gain_at(const int16_t *taps, int count, double hz)
{
	double complex sum = 0;

	for (int i = 0; i < count; i++)
		sum += taps[i] * cexp(2 * M_PI * I * hz * i / 9600);
	return cabs(sum) / (1 << FXB_TAP_BITS);
}

START_TEST(a_band_pass_has_the_edges_asked_for)
{
	int count = 63 + _i;
	int16_t taps[64];

	fxb_filter_design(taps, count, 1200, 2200, 9600);
	ck_assert_double_eq_tol(gain_at(taps, count, 1700), 1, 0.01);
	ck_assert_double_eq_tol(gain_at(taps, count, 1200), 0.5, 0.01);
	ck_assert_double_eq_tol(gain_at(taps, count, 2200), 0.5, 0.01);
	for (int hz = 2500; hz < 4800; hz += 20)
		ck_assert_double_lt(gain_at(taps, count, hz), 0.005);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, sines_are_true);
	tcase_add_test(tests, angles_and_lengths_are_true_at_every_size);
	tcase_add_test(tests, decibels_are_true);
	tcase_add_loop_test(tests, a_band_pass_has_the_edges_asked_for, 0, 2);
}
