// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "io/resampler.h"
#include "base/util.h"
#include "dsp/noise.h"
#include "unit/unit.h"

#define SECONDS 3
#define TONE_HZ 1234.0

static const unsigned int rates[][2] = {
	{ 7119, 12000 }, { 44100, 48000 }, { 192000, 12000 }, { 8000, 8000 }
};

static float tone(size_t index, unsigned int rate_hz)
{
	return (float)sin(2 * M_PI * TONE_HZ * (double)index / rate_hz);
}

/* Pieces of any size, with pauses between, give the ideal tone on time. */
START_TEST(catching_up_leaves_no_seam)
{
	unsigned int in_hz = rates[_i][0], out_hz = rates[_i][1];
	struct resampler *resampler = resampler_create_pausing(in_hz, out_hz);
	size_t taken = 0, made = 0;
	struct rng rng = { 1 };
	float sample, worst = 0;

	while (taken < SECONDS * in_hz) {
		for (uint32_t left = rng_below(&rng, in_hz / 3); left; left--) {
			sample = tone(taken++, in_hz);
			resampler_write(resampler, &sample, 1);
		}
		resampler_catch_up(resampler);
		for (; resampler_read(resampler, &sample, 1); made++)
			if (made > out_hz / 50)
				worst = fmaxf(worst, fabsf(sample - tone(made, out_hz)));
		ck_assert_double_lt(resampler_backlog(resampler), 0.002 * out_hz);
	}
	ck_assert_float_lt(worst, 0.05f);

	resampler_finish(resampler);
	ck_assert_double_eq_tol((double)(made + resampler_waiting(resampler)),
				(double)taken * out_hz / in_hz, 1.01);
	resampler_destroy(resampler);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, catching_up_leaves_no_seam, 0, ARRAY_SIZE(rates));
}
