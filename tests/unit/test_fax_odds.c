// SPDX-License-Identifier: GPL-2.0-or-later
/* The picture modes know their own signals, and nothing else. */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/render.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "support/interference.h"
#include "support/emission.h"
#include "unit/unit.h"

#define AM_HZ 2400

static const struct mode *const picture_modes[] = { &wefax_mode, &wefax_am_mode, &apt_mode };

/* Frees @sound's samples. */
static struct mix on_air(struct mix *sound, double snr_db, struct rng *rng)
{
	struct mix mix = { CLIP_RATE_HZ };

	mix_add(&mix, sound, 1, snr_db);
	mix_add_noise(&mix, rng);
	free(sound->samples);
	sound->samples = NULL;
	return mix;
}

static struct verdict judge_picture(struct emission *emission, double snr_db, double from_s,
				    double seconds, double hz, struct rng *rng)
{
	struct verdict verdict;
	struct mix mix;

	emission_make(emission, emission->late ? from_s + seconds : 2, rng);
	mix = on_air(&emission->sound, snr_db, rng);
	verdict = mix_judge(&mix, emission->mode, from_s, seconds, hz);
	free(mix.samples);
	emission_free(emission);
	return verdict;
}

/* Frees @mix's samples. */
static void expect_refusal(struct mix mix, double hz, const char *what)
{
	double fm = mix_judge(&mix, &wefax_mode, 0, CLIP_LONGEST_S, hz).odds;
	double am = mix_judge(&mix, &apt_mode, 0, CLIP_LONGEST_S, 0).odds;

	ck_assert_msg(MAX(fm, am) < ODDS_SURE / 2.0, "%s has odds of %.0f and %.0f", what, fm, am);
	free(mix.samples);
}

START_TEST(a_weak_picture_is_known_from_its_middle)
{
	const struct mode *mode = picture_modes[_i % ARRAY_SIZE(picture_modes)];
	struct rng rng = { _i };
	struct emission sent = emission_choose(mode, &rng);
	struct verdict verdict;

	sent.late = true;
	verdict = judge_picture(&sent, mode == &wefax_mode ? 3 : 12, 0, 9, emission_peak_hz(&sent),
				&rng);
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_ptr_eq(verdict.setup.mode, mode);
	ck_assert_double_eq_tol(verdict.center_hz, sent.center_hz, 40);
	ck_assert_double_eq(strtod(verdict.words, NULL), sent.speed);
}
END_TEST

START_TEST(a_start_tone_is_known_within_two_seconds)
{
	struct rng rng = { _i };
	struct emission sent = emission_choose(picture_modes[_i % 2], &rng);
	struct verdict verdict;

	sent.late = false;
	verdict = judge_picture(&sent, _i % 2 ? 12 : 3, 0, 3, sent.center_hz + 300, &rng);
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_ptr_eq(verdict.setup.mode, sent.mode);
	ck_assert_double_eq_tol(verdict.center_hz, sent.center_hz, 15);
}
END_TEST

/* In phasing the strongest tone is black, where in a chart it is white. */
START_TEST(only_a_chart_beyond_the_receivers_reach_is_tuned_for_it)
{
	static const double centers_hz[] = { 1900, 2000, 1300, 2600 };
	struct rng rng = { _i };
	struct emission sent = emission_choose(&wefax_mode, &rng);
	const struct fax_options *options;
	struct verdict verdict;

	sent.center_hz = centers_hz[_i / 2];
	sent.speed = 120;
	sent.late = _i % 2;
	verdict = judge_picture(&sent, 6, 7, 6, sent.center_hz + (sent.late ? 400 : -400), &rng);
	options = (const void *)&verdict.setup.params;
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_double_eq_tol(verdict.center_hz, sent.center_hz, 25);
	ck_assert_double_eq_tol(options->format.center_hz, _i < 4 ? 0 : sent.center_hz, 25);
}
END_TEST

/* The second of these has so much ink that its paper does not show. */
START_TEST(a_chart_near_the_usual_tuning_is_left_to_the_receiver)
{
	struct rng rng = { _i };
	struct emission sent = emission_choose(&wefax_mode, &rng);
	const struct fax_options *options;
	struct verdict verdict;

	sent.speed = 120;
	sent.late = true;
	verdict = judge_picture(&sent, 60, 1, 11, emission_peak_hz(&sent), &rng);
	options = (const void *)&verdict.setup.params;
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_double_eq(options->format.center_hz, 0);
}
END_TEST

START_TEST(other_modes_on_the_am_carrier_are_refused)
{
	const struct mode *mode = sendable_modes[_i];
	struct rng rng = { _i };
	struct emission sent = emission_choose(mode, &rng);
	struct mix mix;

	if (!mode->fm_width_hz && mode != &bpsk1200_mode)
		sent.center_hz += AM_HZ - emission_peak_hz(&sent);
	sent.late = true;
	emission_make(&sent, 8, &rng);
	mix = on_air(&sent.sound, 15, &rng);
	for (size_t i = 0; i < ARRAY_SIZE(picture_modes); i++) {
		struct verdict verdict =
			mix_judge(&mix, picture_modes[i], 0, 9, emission_peak_hz(&sent));

		ck_assert_msg(verdict.odds < ODDS_SURE / 2.0 || verdict.setup.mode == mode,
			      "%s is taken for %s", mode->name, picture_modes[i]->name);
	}
	free(mix.samples);
	emission_free(&sent);
}
END_TEST

START_TEST(interference_is_refused)
{
	struct rng rng = { _i };
	enum interference kind = _i % INTERFERENCE_KINDS;
	struct mix sound = interference_make(kind, AM_HZ, 8, &rng);

	expect_refusal(on_air(&sound, _i < INTERFERENCE_KINDS ? 10 : 50, &rng), AM_HZ,
		       interference_names[kind]);
}
END_TEST

/* Each repeats just as often as the lines of a picture do. */
START_TEST(a_text_that_repeats_is_refused)
{
	static const struct {
		const struct mode *mode;
		double speed, shift_hz;
		const char *word;
	} texts[] = {
		{ &rtty_mode, 75, 850, "TEST " },   { &rtty_mode, 45.2, 170, "CQ DX " },
		{ &ascii_mode, 100, 850, "Ping " }, { &ascii_mode, 300, 425, "CQ CQ de N0CALL" },
		{ &cw_mode, 19.2, 0, "A" },
	};
	struct rng rng = { _i };
	struct emission sent = { texts[_i].mode, AM_HZ + texts[_i].shift_hz / 2, texts[_i].shift_hz,
				 texts[_i].speed, .text = xcalloc(400, 1) };

	for (int i = 0; i < 24; i++)
		append(sent.text, 400, "%s", texts[_i].word);
	emission_make(&sent, 0, &rng);
	expect_refusal(on_air(&sent.sound, 20, &rng), AM_HZ, texts[_i].word);
	emission_free(&sent);
}
END_TEST

/* They beat as a start tone does, or as lines do. */
START_TEST(two_carriers_are_refused)
{
	static const double apart_hz[] = { 300, 675, 2, 4 };
	struct mix sound = { CLIP_RATE_HZ };
	struct rng rng = { _i };

	mix_extend(&sound, 8);
	for (size_t i = 0; i < sound.count; i++) {
		double turn = 2 * M_PI * (double)i / CLIP_RATE_HZ;

		sound.samples[i] =
			(float)(sin(turn * AM_HZ) +
				(_i % 2 ? 0.65 : 0.9) * sin(turn * (AM_HZ - apart_hz[_i])));
	}
	expect_refusal(on_air(&sound, 30, &rng), AM_HZ, "a pair");
}
END_TEST

START_TEST(a_carrier_under_an_electric_fence_is_refused)
{
	struct rng rng = { _i };
	struct mix sound = interference_make(INTERFERENCE_STEADY, AM_HZ, 10, &rng);

	for (size_t i = 100; i < sound.count; i += CLIP_RATE_HZ / 2)
		sound.samples[i] += (float)(4 << 2 * _i);
	expect_refusal(on_air(&sound, 20, &rng), AM_HZ, "a fence");
}
END_TEST

/* PD 120 from a slow sound card, and PD 240: sync, and four scans of upright bars. */
START_TEST(sstv_with_the_lines_of_a_chart_is_refused)
{
	static const double bars_hz[] = { 2250, 1900, 1650, 2050, 1900, 1550, 1900, 2150 };
	double line_s = _i ? 1 : 0.504, turns = 0;
	struct mix sound = { CLIP_RATE_HZ };
	struct rng rng = { _i };

	mix_extend(&sound, 11);
	for (size_t i = 0; i < sound.count; i++) {
		double at_s = fmod((double)i / CLIP_RATE_HZ, line_s) - 0.02;

		turns += (at_s < 0 ? 1200 : bars_hz[(int)(at_s * 27 / line_s) % 8]) / CLIP_RATE_HZ;
		sound.samples[i] = (float)(M_SQRT2 * sin(2 * M_PI * turns));
	}
	expect_refusal(on_air(&sound, 20, &rng), 1900, "SSTV");
}
END_TEST

void add_tests(TCase *tests)
{
	int modes = 0;

	while (sendable_modes[modes])
		modes++;
	tcase_add_loop_test(tests, a_weak_picture_is_known_from_its_middle, 0, 9);
	tcase_add_loop_test(tests, a_start_tone_is_known_within_two_seconds, 0, 4);
	tcase_add_loop_test(tests, only_a_chart_beyond_the_receivers_reach_is_tuned_for_it, 0, 8);
	tcase_add_loop_test(tests, a_chart_near_the_usual_tuning_is_left_to_the_receiver, 1, 4);
	tcase_add_loop_test(tests, other_modes_on_the_am_carrier_are_refused, 0, modes);
	tcase_add_loop_test(tests, interference_is_refused, 0, 2 * INTERFERENCE_KINDS);
	tcase_add_loop_test(tests, a_text_that_repeats_is_refused, 0, 5);
	tcase_add_loop_test(tests, two_carriers_are_refused, 0, 4);
	tcase_add_loop_test(tests, a_carrier_under_an_electric_fence_is_refused, 0, 3);
	tcase_add_loop_test(tests, sstv_with_the_lines_of_a_chart_is_refused, 0, 2);
}
