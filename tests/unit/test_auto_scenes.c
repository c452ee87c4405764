// SPDX-License-Identifier: GPL-2.0-or-later
/* Seeded bands through "auto": a small sample of what tests/bench/auto.c measures. */

#include <stdlib.h>

#include "base/util.h"
#include "modes/table.h"
#include "support/hearing.h"
#include "support/interference.h"
#include "support/scene.h"
#include "unit/unit.h"

#define CLEAR_DB 8 /* above a mode's threshold, where it makes no errors */

static int count_modes(void)
{
	int count = 0;

	while (sendable_modes[count])
		count++;
	return count;
}

static struct scene *clear_signal(const struct mode *mode, uint64_t seed)
{
	static const double seconds[] = {
		[MODE_TEXT] = 9, [MODE_FRAMES] = 3, [MODE_PICTURES] = 16
	};

	return scene_make(mode->name, seed, scene_threshold_db(mode->name, seed) + CLEAR_DB,
			  seconds[mode->content]);
}

START_TEST(a_signal_is_named_and_read_from_its_first_character)
{
	const struct mode *mode = sendable_modes[_i];
	struct scene *scene = clear_signal(mode, 100);
	struct hearing *hearing = hear(&auto_mode, &scene->mix);
	struct outcome outcome = hearing_outcome(hearing, &scene->signals[0], 0);

	ck_assert_msg(outcome.named == mode && !outcome.errors, "%s is read as %s, with %zu errors",
		      mode->name, outcome.named ? outcome.named->name : "nothing", outcome.errors);
	ck_assert_uint_eq(hearing->count, 1);
	hearing_free(hearing);
	scene_free(scene);
}
END_TEST

/* When its text begins, its hump changes shape and seems to be a new signal. */
START_TEST(weak_navtex_is_named_after_its_long_phasing)
{
	static const uint64_t seeds[] = { 8, 11, 29, 52 };
	struct scene *scene = scene_make("navtex", seeds[_i], -6, 15);
	struct hearing *hearing = hear(&auto_mode, &scene->mix);

	ck_assert_ptr_eq(hearing_outcome(hearing, &scene->signals[0], 0).named, &navtex_mode);
	hearing_free(hearing);
	scene_free(scene);
}
END_TEST

static void expect_silence(const struct mode *reader, const struct scene *scene, const char *what)
{
	struct hearing *hearing = hear(reader, &scene->mix);

	ck_assert_msg(!hearing_characters(hearing), "%s prints '%s' for %s", reader->name,
		      hearing->count ? hearing->transcripts[0].text : "", what);
	hearing_free(hearing);
}

START_TEST(what_is_no_mode_gives_nothing)
{
	struct scene *scene = scene_make(interference_names[_i], 100, 20, 10);

	expect_silence(&auto_mode, scene, interference_names[_i]);
	scene_free(scene);
}
END_TEST

START_TEST(a_named_mode_prints_nothing_of_another)
{
	static const struct mode *const modes[] = { &rtty_mode,	     &ascii_mode, &amtor_fec_mode,
						    &amtor_arq_mode, &cw_mode,	  &psk31_mode };
	struct scene *scene = clear_signal(modes[_i], 100);

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		if (modes[i] != modes[_i])
			expect_silence(modes[i], scene, modes[_i]->name);
	scene_free(scene);
}
END_TEST

START_TEST(text_that_lags_behind_a_refused_signal_is_refused_too)
{
	struct scene *scene = scene_make("ascii", 2, 25.7, 15);

	expect_silence(&psk31_mode, scene, "ascii");
	scene_free(scene);
}
END_TEST

/* Buzz at 60 Hz has two copies that agree, as FEC has; and a vowel can be as clean as a dash. */
START_TEST(what_comes_nearest_to_a_mode_gives_a_scrap_at_most)
{
	static const struct {
		const struct mode *reader;
		const char *kind;
		uint64_t seed;
		double snr_db;
		size_t most; /* characters */
	} near[] = {
		{ &amtor_fec_mode, "hum", 17, 2, 0 },
		{ &cw_mode, "speech", 11, 23, 0 },
		{ &cw_mode, "speech", 35, 21, 2 },
	};
	struct scene *scene = scene_make(near[_i].kind, near[_i].seed, near[_i].snr_db, 60);
	struct hearing *hearing = hear(near[_i].reader, &scene->mix);

	ck_assert_uint_le(hearing_characters(hearing), near[_i].most);
	hearing_free(hearing);
	scene_free(scene);
}
END_TEST

/* Morse 53 Hz apart at two speeds, PSK31 34 Hz apart, ASCII, and Morse between two overs of FEC. */
START_TEST(stations_that_take_turns_are_each_read_whole_and_once)
{
	static const struct {
		const char *kind;
		uint64_t seed;
	} turns[] = {
		{ "succession", 2 }, { "contact", 6 }, { "contact", 17 }, { "succession", 4 }
	};
	struct scene *scene = scene_make(turns[_i].kind, turns[_i].seed, 6, 7);
	struct hearing *hearing = hear(&auto_mode, &scene->mix);

	ck_assert_msg(!hearing_outcome_in_turn(hearing, scene->signals, scene->count).errors,
		      "'%s'", hearing->whole.text);
	hearing_free(hearing);
	scene_free(scene);
}
END_TEST

START_TEST(a_strong_signal_in_the_skirt_of_a_wide_one_is_read)
{
	struct rng rng = { 1 };
	struct emission wide = emission_choose(&ascii_mode, &rng),
			narrow = emission_choose(&cw_mode, &rng);
	struct mix mix = { CLIP_RATE_HZ };
	struct hearing *hearing;

	wide.center_hz = 1500;
	wide.speed = 110;
	wide.shift_hz = 425;
	narrow.center_hz = 1115;
	narrow.speed = 18;
	emission_make(&wide, 12, &rng);
	emission_make(&narrow, 8, &rng);
	mix_add(&mix, &wide.sound, 0, 12);
	mix_add(&mix, &narrow.sound, 3, 20);
	mix_add_noise(&mix, &rng);
	hearing = hear(&auto_mode, &mix);
	ck_assert_msg(!hearing_outcome(hearing, &narrow, 0).errors, "'%s'", hearing->whole.text);
	hearing_free(hearing);
	emission_free(&wide);
	emission_free(&narrow);
	free(mix.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_signal_is_named_and_read_from_its_first_character, 0,
			    count_modes());
	tcase_add_loop_test(tests, weak_navtex_is_named_after_its_long_phasing, 0, 4);
	tcase_add_loop_test(tests, what_is_no_mode_gives_nothing, 0, INTERFERENCE_KINDS);
	tcase_add_loop_test(tests, a_named_mode_prints_nothing_of_another, 0, 6);
	tcase_add_test(tests, text_that_lags_behind_a_refused_signal_is_refused_too);
	tcase_add_loop_test(tests, stations_that_take_turns_are_each_read_whole_and_once, 0, 4);
	tcase_add_loop_test(tests, what_comes_nearest_to_a_mode_gives_a_scrap_at_most, 0, 3);
	tcase_add_test(tests, a_strong_signal_in_the_skirt_of_a_wide_one_is_read);
}
