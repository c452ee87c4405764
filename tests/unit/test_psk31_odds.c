// SPDX-License-Identifier: GPL-2.0-or-later
/* PSK31 knows its own, and nothing else. */
#include <math.h>
#include <stdlib.h>

#include "modes/table.h"
#include "support/emission.h"
#include "support/hindrance.h"
#include "support/interference.h"
#include "support/narrow_signal.h"
#include "unit/unit.h"

#define LEAD_S 1.5 /* about what narrow_record() puts ahead of a signal */

static struct verdict judge(const struct narrow_path *path, double seconds, struct rng *rng)
{
	char *text = random_chat(rng, (size_t)(5 * seconds / (1 + path->clock_ppm / 1e6)), false);
	struct recording recording = { 0 };
	struct verdict verdict;

	narrow_record(&recording, path, text, rng);
	verdict = mix_judge(&(struct mix){ TEXT_RATE_HZ, recording.samples, recording.count },
			    &psk31_mode, LEAD_S, seconds, path->hz);
	free(recording.samples);
	free(text);
	return verdict;
}

static double odds_of(struct mix *mix, double hz, bool noisy, struct rng *rng)
{
	double odds;

	if (noisy)
		mix_add_noise(mix, rng);
	odds = mix_judge(mix, &psk31_mode, 0, CLIP_LONGEST_S, hz).odds;
	free(mix->samples);
	return odds;
}

START_TEST(is_sure_of_a_weak_station_and_tunes_to_it)
{
	struct rng rng = { _i };
	struct narrow_path path = { &psk31_mode, -10, rng_uniform(&rng, 300, 3000),
				    .clock_ppm = (_i % 3 - 1) * 10000 };
	struct verdict verdict = judge(&path, 8, &rng);

	ck_assert_double_gt(verdict.odds, ODDS_SURE);
	ck_assert_ptr_eq(verdict.setup.mode, &psk31_mode);
	ck_assert_double_eq_tol(verdict.center_hz, path.hz, 2);
	ck_assert_double_eq_tol(verdict.snr_db, path.snr_db, 2);
}

START_TEST(is_sure_of_a_strong_one_soon)
{
	struct narrow_path path = { &psk31_mode, _i % 2 ? 10 : NARROW_CLEAN_DB, 700 + 111 * _i };

	ck_assert_double_gt(judge(&path, 3.5, &(struct rng){ _i }).odds, ODDS_SURE);
}

START_TEST(refuses_bpsk_at_two_and_four_times_the_speed)
{
	struct narrow_path path = { &psk31_mode, 5 * _i, 1500,
				    .clock_ppm = _i % 2 ? -750000 : -500000 };

	ck_assert_double_le(judge(&path, 6, &(struct rng){ _i }).odds, 0);
}

START_TEST(two_tones_are_no_text)
{
	double apart_hz = ((double[]){ 31.25, 15.6, 20.8, 23.4 })[_i % 4];
	struct mix mix = { CLIP_RATE_HZ };

	mix_extend(&mix, 8);
	mix_add_carrier(&mix, 1000 - apart_hz / 2, 0, _i < 4 ? -10 : 20, 0);
	mix_add_carrier(&mix, 1000 + apart_hz / 2, 0, _i < 4 ? -10 : 20, 0);
	ck_assert_double_le(odds_of(&mix, 1000, true, &(struct rng){ _i }), 0);
}

START_TEST(refuses_every_other_mode)
{
	struct rng rng = { _i };

	for (const struct mode *const *mode = sendable_modes; *mode; mode++) {
		struct emission emission = emission_choose(*mode, &rng);
		struct mix mix = { CLIP_RATE_HZ };

		if (*mode == &psk31_mode)
			continue;
		emission_make(&emission, 4, &rng);
		mix_add(&mix, &emission.sound, 0.5, 5 + 50 * _i);
		ck_assert_msg(odds_of(&mix, emission_peak_hz(&emission), !_i, &rng) <= 0, "%s",
			      (*mode)->name);
		emission_free(&emission);
	}
}

START_TEST(refuses_what_is_in_no_mode)
{
	struct rng rng = { _i };
	struct mix sound = interference_make(_i, 1000, 8, &rng), mix = { CLIP_RATE_HZ };

	mix_add(&mix, &sound, 0, 20);
	ck_assert_double_le(odds_of(&mix, 1000, true, &rng), 0);
	free(sound.samples);
}

/* One of these is the same place to a receiver that takes 250 samples a second. */
START_TEST(a_strong_station_is_not_heard_beside_itself)
{
	struct rng rng = { 1 };
	struct emission emission = emission_choose(&psk31_mode, &rng);
	struct mix mix = { CLIP_RATE_HZ };

	emission_make(&emission, 6, &rng);
	mix_add(&mix, &emission.sound, 0, 60);
	ck_assert_double_lt(odds_of(&mix, emission.center_hz + 125 * (_i + 1), false, &rng),
			    ODDS_SURE);
	emission_free(&emission);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, is_sure_of_a_weak_station_and_tunes_to_it, 0, 6);
	tcase_add_loop_test(tests, is_sure_of_a_strong_one_soon, 0, 8);
	tcase_add_loop_test(tests, refuses_bpsk_at_two_and_four_times_the_speed, 0, 6);
	tcase_add_loop_test(tests, two_tones_are_no_text, 0, 8);
	tcase_add_loop_test(tests, refuses_every_other_mode, 0, 2);
	tcase_add_loop_test(tests, refuses_what_is_in_no_mode, 0, INTERFERENCE_KINDS);
	tcase_add_loop_test(tests, a_strong_station_is_not_heard_beside_itself, 0, 4);
}
