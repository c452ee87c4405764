// SPDX-License-Identifier: GPL-2.0-or-later
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "io/demodulator.h"
#include "dsp/noise.h"
#include "program/alloc.h"
#include "unit/tape.h"

#define SECONDS 0.3
#define CENTER_HZ 1650

static const double rates[] = { 1000, 3000, 11025, 48000, 96000, 250000, 1000003, 3200000 };

/* A carrier, with FM by a tone of 1 kHz. */
struct wave {
	double hz;
	double deviation_hz;
};

/* In pieces of random sizes. The caller frees it. */
static struct tape *hear(struct demodulator_params params, struct wave wave, uint64_t seed)
{
	size_t total = (size_t)(SECONDS * params.rate_hz);
	struct tape *heard = xcalloc(1, sizeof(*heard));
	struct demodulator *demodulator;
	struct rng rng = { seed };

	params.top_hz = 5800;
	params.deliver = tape_record;
	params.context = heard;
	demodulator = demodulator_create(&params);
	heard->rate_hz = demodulator_rate_hz(demodulator);

	for (size_t at = 0; at < total;) {
		size_t wanted = 1 + rng_below(&rng, IQ_BLOCK), count = MIN(wanted, total - at);
		float re[IQ_BLOCK], im[IQ_BLOCK];

		for (size_t i = 0; i < count; i++, at++) {
			double turn = 2 * M_PI * (double)at / params.rate_hz;
			double phase = turn * wave.hz + wave.deviation_hz / 1000 * sin(turn * 1000);

			re[i] = (float)cos(phase);
			im[i] = (float)sin(phase);
		}
		demodulator_run(demodulator, (struct iq_span){ re, im, count });
	}
	demodulator_finish(demodulator);
	demodulator_destroy(demodulator);
	ck_assert_double_eq_tol((double)heard->count, SECONDS * heard->rate_hz,
				1.01 + heard->rate_hz / params.rate_hz);
	return heard;
}

/* The largest difference from a cosine on a level, in the middle third. Frees @heard. */
static double misfit(struct tape *heard, double hz, double amplitude, double level)
{
	double worst = 0;

	for (size_t i = heard->count / 3; i < 2 * heard->count / 3; i++) {
		double wanted = level + amplitude * cos(2 * M_PI * hz * (double)i / heard->rate_hz);

		worst = fmax(worst, fabs(heard->samples[i] - wanted));
	}
	free(heard);
	return worst;
}

START_TEST(ssb_gives_the_tone_at_its_time_and_level)
{
	double rate_hz = rates[_i], offset_hz = -0.3 * rate_hz;
	struct demodulator_params params = { rate_hz, offset_hz, .center_hz = CENTER_HZ };
	struct wave wave = { offset_hz + 100 };

	ck_assert_double_lt(misfit(hear(params, wave, 1), CENTER_HZ + 100, 1, 0), 0.05);
	params.lower = true;
	ck_assert_double_lt(misfit(hear(params, wave, 1), CENTER_HZ - 100, 1, 0), 0.05);
}
END_TEST

START_TEST(ssb_hears_nothing_outside_its_channel)
{
	struct rng rng = { (uint64_t)_i };
	struct demodulator_params params = { 250000, 40000 };
	double hz = _i < 2 ? 40000 + (_i ? -1000 : 6000) : rng_uniform(&rng, -125000, 39000);

	ck_assert_double_lt(misfit(hear(params, (struct wave){ hz }, 1), 0, 0, 0), 1e-4);
}
END_TEST

/* Off frequency, a filter that stood still would cut one side of the signal away. */
START_TEST(fm_gives_the_tone_on_the_error_of_the_carrier)
{
	struct rng rng = { (uint64_t)_i };
	double rate_hz = rates[3 + _i % 5],
	       error_hz = (_i % 2 ? 1 : -1) * rng_uniform(&rng, 3500, 5000);
	struct demodulator_params params = { rate_hz, 0.2 * rate_hz, 12500 };
	struct wave wave = { params.offset_hz + error_hz, 2500 };

	ck_assert_double_lt(misfit(hear(params, wave, 1), 1000, 0.2, error_hz / 12500), 0.035);
}
END_TEST

START_TEST(the_size_of_the_pieces_changes_nothing)
{
	struct demodulator_params params = { 48000, 500, _i ? 12500 : 0, CENTER_HZ };
	struct tape *one = hear(params, (struct wave){ 700, 900 }, 1);
	struct tape *other = hear(params, (struct wave){ 700, 900 }, 2);

	ck_assert_uint_eq(one->count, other->count);
	for (size_t i = one->count / 10; i < one->count * 9 / 10; i++)
		ck_assert_float_eq_tol(one->samples[i], other->samples[i], 1e-4f);
	free(one);
	free(other);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, ssb_gives_the_tone_at_its_time_and_level, 0, ARRAY_SIZE(rates));
	tcase_add_loop_test(tests, ssb_hears_nothing_outside_its_channel, 0, 20);
	tcase_add_loop_test(tests, fm_gives_the_tone_on_the_error_of_the_carrier, 0, 5);
	tcase_add_loop_test(tests, the_size_of_the_pieces_changes_nothing, 0, 2);
}
