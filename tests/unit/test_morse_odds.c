// SPDX-License-Identifier: GPL-2.0-or-later
/* What Morse's odds() takes for Morse, and what it does not. */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "support/narrow_signal.h"
#include "support/scene.h"
#include "unit/unit.h"

#define CALL "CQ DE N0CALL N0CALL PSE K"

static const struct narrow_path senders[] = {
	{ &cw_mode, -6, 700, .wpm = 20 },
	{ &cw_mode, NARROW_CLEAN_DB, 200, .wpm = 8 },
	{ &cw_mode, 5, 4000, .wpm = 60 },
	{ &cw_mode, 10, 700, .wpm = 12 },
	{ &cw_mode, 0, 700, .wpm = 25, .jitter = 0.25 },
	{ &cw_mode, 10, 700, .wpm = 20, .fading = { 0.002, 1 } },
	{ &cw_mode, 10, 700, .wpm = 20, .weight = -0.5, .stretch = 2 },
	{ &cw_mode, 20, 700, .wpm = 20, .leak = 0.3 },
	{ &ccw_mode, -9, 700, .wpm = 12 },
};

static struct verdict judge(const struct recording *recording, double seconds, double hz)
{
	struct mix mix = { CLIP_RATE_HZ, recording->samples, recording->count };

	return mix_judge(&mix, &cw_mode, 0, seconds, hz);
}

static struct recording record(const struct narrow_path *path, const char *text)
{
	struct recording recording = { 0 };

	narrow_record(&recording, path, text, &(struct rng){ 1 });
	return recording;
}

START_TEST(knows_the_mode_tone_speed_and_snr)
{
	const struct narrow_path *path = &senders[_i];
	struct recording recording = record(path, CALL);
	struct verdict verdict = judge(&recording, CLIP_LONGEST_S, path->hz);

	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_ptr_eq(verdict.setup.mode, path->mode);
	ck_assert_double_eq_tol(setup_number(&verdict.setup, "center"), path->hz, 5);
	ck_assert_double_eq_tol(atof(verdict.words), path->wpm, 0.07 * path->wpm);
	if (path->snr_db < NARROW_CLEAN_DB)
		ck_assert_double_eq_tol(verdict.snr_db, path->snr_db, 4);
	free(recording.samples);
}

START_TEST(the_grid_tells_weak_coherent_cw_from_a_hand)
{
	struct narrow_path path = { _i % 2 ? &cw_mode : &ccw_mode, -10, 700, .wpm = 12,
				    .jitter = _i % 2 ? 0.15 : 0 };
	struct recording recording = { 0 };

	narrow_record(&recording, &path, CALL, &(struct rng){ _i });
	ck_assert_ptr_eq(judge(&recording, CLIP_LONGEST_S, path.hz).setup.mode, path.mode);
	free(recording.samples);
}

START_TEST(figures_are_morse_too)
{
	struct narrow_path path = { &cw_mode, 15, 700, .wpm = 28 };
	struct recording recording = record(&path, "001");

	ck_assert_double_ge(judge(&recording, CLIP_LONGEST_S, path.hz).odds, ODDS_SURE);
	free(recording.samples);
}

START_TEST(is_sure_of_a_strong_signal_in_three_seconds)
{
	struct narrow_path path = { &cw_mode, 20, 700, .wpm = 20 };
	struct recording recording = record(&path, CALL);

	ck_assert_double_ge(judge(&recording, 1.6 + 3, path.hz).odds, ODDS_SURE);
	free(recording.samples);
}

START_TEST(its_receiver_reads_a_wandering_tone_from_the_start)
{
	struct narrow_path path = { &cw_mode,
				    10,
				    700,
				    .wpm = 20,
				    .wander_hz = 250,
				    .wander_s = 2.5,
				    .slide_hz_s = _i * 100 };
	struct recording recording = record(&path, CALL);
	struct clip clip = clip_make(recording.samples, 10 * CLIP_RATE_HZ, path.hz);
	double peak_hz = spectrum_bin_hz(clip.spectrum) *
			 peak_highest(spectrum_power(clip.spectrum), 260, 340);
	struct verdict verdict = judge(&recording, 10, peak_hz);
	char *text;

	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	text = narrow_decode(&cw_mode, (const void *)&verdict.setup.params, &recording);
	ck_assert_str_eq(text, CALL);
	free(text);
	clip_free(&clip);
	free(recording.samples);
}

START_TEST(the_skirt_of_morse_is_not_morse)
{
	struct narrow_path path = { &cw_mode, _i ? 60 : NARROW_CLEAN_DB, 1500, .wpm = 25 };
	struct recording recording = record(&path, CALL);

	for (int hz = 1560; hz < 2600; hz += 95)
		ck_assert_double_lt(judge(&recording, 6, hz).odds, ODDS_SURE / 2.0);
	free(recording.samples);
}

START_TEST(a_train_of_pulses_is_left_in_doubt)
{
	struct narrow_path path = { &cw_mode, 20, 700, .wpm = 20 };
	struct recording recording =
		record(&path, _i ? "NNNNNNNNNNNNNNNN" : "EEEEEEEEEEEEEEEEEEEEEEEE");

	ck_assert_double_lt(judge(&recording, CLIP_LONGEST_S, path.hz).odds, ODDS_SURE / 2.0);
	free(recording.samples);
}

static double odds_at_strongest(const char *kind, uint64_t seed, double snr_db)
{
	struct scene *scene = scene_make(kind, seed, snr_db, 8);
	struct mix mix = { CLIP_RATE_HZ };
	struct clip clip;
	double hz, odds;

	mix_add(&mix, &scene->mix, 0, -10 * log10(MIX_NOISE_POWER));
	clip = clip_make(mix.samples, MIN(mix.count, 10 * CLIP_RATE_HZ), 1000);
	hz = spectrum_bin_hz(clip.spectrum) * peak_highest(spectrum_power(clip.spectrum), 60, 1700);
	odds = mix_judge(&mix, &cw_mode, 0, 10, hz).odds;
	clip_free(&clip);
	free(mix.samples);
	scene_free(scene);
	return odds;
}

START_TEST(other_signals_are_not_morse)
{
	static const char *const kinds[] = { "rtty",   "ascii",	   "amtor-fec", "amtor-arq",
					     "psk31",  "afsk300",  "wefax",	"speech",
					     "fading", "switched", "pair",	"clicks" };

	ck_assert_double_lt(odds_at_strongest(kinds[_i / 2], _i + 1, _i % 2 ? 40 : 0),
			    ODDS_SURE / 2.0);
}

START_TEST(what_the_reader_would_print_from_is_refused)
{
	static const char *const kinds[] = { "amtor-arq", "speech", "fading" };

	ck_assert_double_le(odds_at_strongest(kinds[_i], 3, 20), -ODDS_SURE);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, knows_the_mode_tone_speed_and_snr, 0, ARRAY_SIZE(senders));
	tcase_add_loop_test(tests, the_grid_tells_weak_coherent_cw_from_a_hand, 0, 10);
	tcase_add_test(tests, figures_are_morse_too);
	tcase_add_test(tests, is_sure_of_a_strong_signal_in_three_seconds);
	tcase_add_loop_test(tests, its_receiver_reads_a_wandering_tone_from_the_start, 0, 2);
	tcase_add_loop_test(tests, the_skirt_of_morse_is_not_morse, 0, 2);
	tcase_add_loop_test(tests, a_train_of_pulses_is_left_in_doubt, 0, 2);
	tcase_add_loop_test(tests, other_signals_are_not_morse, 0, 24);
	tcase_add_loop_test(tests, what_the_reader_would_print_from_is_refused, 0, 3);
}
