// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "base/util.h"
#include "dsp/baseband.h"
#include "unit/unit.h"

#define RATE_HZ 12000
#define DECIMATION 10
#define COUNT 6000

static const struct baseband_params slice = { RATE_HZ, 1500, 200, 400, DECIMATION };

static size_t run_tone(double hz, size_t piece, float complex *out)
{
	struct baseband baseband;
	static float in[COUNT];
	size_t made = 0;

	baseband_init(&baseband, &slice);
	for (size_t i = 0; i < COUNT; i++)
		in[i] = 0.5 * cos(2 * M_PI * hz * i / RATE_HZ);
	for (size_t at = 0; at < COUNT; at += piece)
		made += baseband_run(&baseband, in + at, MIN(piece, COUNT - at), out + made);
	return made;
}

START_TEST(a_tone_keeps_its_level_and_its_offset)
{
	float complex out[COUNT];
	size_t last = run_tone(1350, COUNT, out) - 1;

	ck_assert_uint_eq(last + 1, COUNT / DECIMATION);
	ck_assert_double_eq_tol(cabsf(out[last]), 0.5, 0.002);
	ck_assert_double_eq_tol(
		cargf(out[last] / out[last - 1]) / (2 * M_PI) * RATE_HZ / DECIMATION, -150, 0.5);
}
END_TEST

START_TEST(the_stop_band_is_60_db_down)
{
	float complex out[COUNT];

	for (int hz = 1910; hz < RATE_HZ / 2; hz += 97)
		ck_assert_double_lt(cabsf(out[run_tone(hz, COUNT, out) - 1]), 0.5 * 0.0012);
}
END_TEST

START_TEST(pieces_of_any_size_give_the_same)
{
	float complex whole[COUNT], cut[COUNT];
	size_t count = run_tone(1444, COUNT, whole);

	ck_assert_uint_eq(run_tone(1444, 7, cut), count);
	ck_assert_mem_eq(whole, cut, count * sizeof(*cut));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_tone_keeps_its_level_and_its_offset);
	tcase_add_test(tests, the_stop_band_is_60_db_down);
	tcase_add_test(tests, pieces_of_any_size_give_the_same);
}
