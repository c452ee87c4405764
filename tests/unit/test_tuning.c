// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/cross_scope.h"
#include "dsp/noise.h"
#include "dsp/tuning.h"
#include "program/alloc.h"
#include "unit/unit.h"

#define RATE_HZ 12000
#define SAMPLES (2 * RATE_HZ)
#define AMPLITUDE 0.1
#define POWER (AMPLITUDE * AMPLITUDE / 2)
#define SCOPE_SIZE 41

static const struct tuning_target rtty = { 2125, 2295, 45.45, 250 };
static float audio[SAMPLES];

/* Random bits with continuous phase. */
static void key(struct rng *rng, double mark_hz, double space_hz, double baud)
{
	double phase = 0, hz = mark_hz;

	for (int i = 0; i < SAMPLES; i++) {
		if (i % (int)(RATE_HZ / baud) == 0)
			hz = rng_below(rng, 2) ? mark_hz : space_hz;
		phase += 2 * M_PI * hz / RATE_HZ;
		audio[i] = AMPLITUDE * sin(phase);
	}
}

static struct tuning_reading measure(const struct tuning_target *target)
{
	struct spectrum *spectrum = xcheck(tuning_spectrum_create(RATE_HZ));
	struct tuning_reading reading;

	spectrum_feed(spectrum, audio, SAMPLES);
	reading = tuning_measure(spectrum, target);
	spectrum_destroy(spectrum);
	return reading;
}

START_TEST(a_sine_has_its_power_and_frequency_in_pieces_of_any_size)
{
	struct spectrum *spectrum = xcheck(spectrum_create(1024, RATE_HZ, 0));
	struct rng rng = { _i };
	double hz = rng_uniform(&rng, 200, 5000);
	size_t transforms = 0;

	key(&rng, hz, hz, 1);
	for (size_t done = 0, size; done < SAMPLES; done += size) {
		size = 1 + rng_below(&rng, MIN(3000, SAMPLES - done));
		transforms += spectrum_feed(spectrum, audio + done, size);
	}
	ck_assert_uint_eq(transforms, SAMPLES / 512 - 1);
	ck_assert_double_eq_tol(spectrum_band(spectrum, hz - 40, hz + 40), POWER, POWER / 100);
	spectrum_destroy(spectrum);
}
END_TEST

START_TEST(the_error_of_a_noisy_signal_is_measured)
{
	struct rng rng = { _i };
	double error_hz = rng_uniform(&rng, -220, 220);
	struct tuning_reading reading;

	key(&rng, rtty.mark_hz + error_hz, rtty.space_hz + error_hz, rtty.width_hz);
	noise_add(&rng, audio, SAMPLES, noise_sigma(POWER, -5, RATE_HZ));
	reading = measure(&rtty);
	ck_assert(reading.signal);
	ck_assert_double_eq_tol(reading.error_hz, error_hz, 7);
}
END_TEST

/* One tone on the other's place, or a skirt within range, once gave a small and false error. */
START_TEST(a_far_signal_gives_its_true_error)
{
	static const struct tuning_target targets[] = { { 1275, 1725, 50, 250 },
							{ 2125, 2295, 45.45, 250 },
							{ 2295, 2125, 100, 200 } };
	const struct tuning_target *target = &targets[_i % ARRAY_SIZE(targets)];
	struct rng rng = { _i };
	double error_hz = _i % 2 ? rng_uniform(&rng, -900, 900) :
				   target->space_hz - target->mark_hz + rng_uniform(&rng, -60, 60);
	struct tuning_reading reading;

	key(&rng, target->mark_hz + error_hz, target->space_hz + error_hz, target->width_hz);
	noise_add(&rng, audio, SAMPLES, noise_sigma(POWER, rng_uniform(&rng, 0, 60), RATE_HZ));
	reading = measure(target);
	ck_assert(reading.signal);
	ck_assert_double_eq_tol(reading.error_hz, error_hz, target->width_hz / 6);
}
END_TEST

START_TEST(a_near_signal_comes_before_a_stronger_one)
{
	static float near[SAMPLES];
	struct rng rng = { _i };
	double far_hz = rng_uniform(&rng, -1500, -600);

	key(&rng, rtty.mark_hz + 30, rtty.space_hz + 30, rtty.width_hz);
	memcpy(near, audio, sizeof(near));
	key(&rng, rtty.mark_hz + far_hz, rtty.space_hz + far_hz, rtty.width_hz);
	for (int i = 0; i < SAMPLES; i++)
		audio[i] += near[i] / 10;
	noise_add(&rng, audio, SAMPLES, noise_sigma(POWER, 25, RATE_HZ));
	ck_assert_double_eq_tol(measure(&rtty).error_hz, 30, 7);
}
END_TEST

START_TEST(an_idle_tone_is_taken_for_the_nearer_one)
{
	struct rng rng = { _i };
	double error_hz = rng_uniform(&rng, -60, 60);
	struct tuning_reading reading;

	key(&rng, rtty.mark_hz + error_hz, rtty.mark_hz + error_hz, 1);
	noise_add(&rng, audio, SAMPLES, noise_sigma(POWER, 10, RATE_HZ));
	reading = measure(&rtty);
	ck_assert_double_eq_tol(reading.error_hz, error_hz, 1);
	ck_assert_double_eq_tol(reading.mark_db, -20, 0.5);
	ck_assert_double_lt(reading.space_db, -40);
}
END_TEST

START_TEST(noise_and_silence_are_no_signal)
{
	static const struct tuning_target wide = { 1200, 2200, 600, 300 };
	struct rng rng = { _i };

	memset(audio, 0, sizeof(audio));
	noise_add(&rng, audio, SAMPLES, 0.01F * _i);
	ck_assert(!measure(&rtty).signal);
	ck_assert(!measure(&wide).signal);
}
END_TEST

/* The trace's greatest distances from the centre, across and up, and how it leans. */
static void trace(double hz, int *across, int *up, int *lean)
{
	static struct cross_scope scope;
	uint8_t dots[SCOPE_SIZE][SCOPE_SIZE];
	struct rng rng = { 1 };

	key(&rng, hz, hz, 1);
	cross_scope_tune(&scope, RATE_HZ, rtty.mark_hz, rtty.space_hz);
	cross_scope_feed(&scope, audio, SAMPLES);
	cross_scope_plot(&scope, (uint8_t *)dots, SCOPE_SIZE);

	*across = *up = *lean = 0;
	for (int y = -SCOPE_SIZE / 2; y <= SCOPE_SIZE / 2; y++) {
		for (int x = -SCOPE_SIZE / 2; x <= SCOPE_SIZE / 2; x++) {
			if (!dots[y + SCOPE_SIZE / 2][x + SCOPE_SIZE / 2])
				continue;
			*across = MAX(*across, x);
			*up = MAX(*up, y);
			*lean += x * y;
		}
	}
}

START_TEST(the_ellipses_cross_in_tune_and_lean_out_of_it)
{
	int across, up, lean, lean_in_tune;

	trace(rtty.space_hz, &across, &up, &lean);
	ck_assert_int_gt(up, 4 * across);
	trace(rtty.mark_hz, &across, &up, &lean_in_tune);
	ck_assert_int_gt(across, 4 * up);
	trace(rtty.mark_hz + 40, &across, &up, &lean);
	ck_assert_int_gt(lean * lean, 16 * lean_in_tune * lean_in_tune);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_sine_has_its_power_and_frequency_in_pieces_of_any_size, 0, 5);
	tcase_add_loop_test(tests, the_error_of_a_noisy_signal_is_measured, 0, 40);
	tcase_add_loop_test(tests, a_far_signal_gives_its_true_error, 0, 90);
	tcase_add_loop_test(tests, a_near_signal_comes_before_a_stronger_one, 0, 10);
	tcase_add_loop_test(tests, an_idle_tone_is_taken_for_the_nearer_one, 0, 10);
	tcase_add_loop_test(tests, noise_and_silence_are_no_signal, 0, 40);
	tcase_add_test(tests, the_ellipses_cross_in_tune_and_lean_out_of_it);
}
