// SPDX-License-Identifier: GPL-2.0-or-later
/* What RTTY, ASCII, AMTOR and NAVTEX make of a clip, for "auto". */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/ccir476.h"
#include "program/alloc.h"
#include "support/fsk_signal.h"
#include "support/interference.h"
#include "support/scene.h"
#include "unit/unit.h"

#define FOX "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG"

static const struct mode *const sent_modes[] = { &rtty_mode, &ascii_mode, &amtor_fec_mode,
						 &amtor_arq_mode };

static struct verdict judge(const struct mix *mix, double from_s, double seconds, double hz)
{
	return mix_judge(mix, &rtty_mode, from_s, seconds, hz);
}

static void expect_named(const struct verdict *verdict, const struct emission *sent)
{
	const struct fsk_params *params = (const struct fsk_params *)&verdict->setup.params;
	const struct mode *mode = sent->mode == &amtor_arq_mode ? &amtor_listen_mode : sent->mode;
	char *truth = emission_describe(sent);

	ck_assert_msg(verdict->odds >= ODDS_SURE, "odds of %.0f for %s", verdict->odds, truth);
	ck_assert_msg(verdict->setup.mode == mode && params->baud == sent->speed &&
			      params->reverse == sent->reverse &&
			      fabs(params->shift_hz - sent->shift_hz) < 0.2 * sent->speed &&
			      fabs(verdict->center_hz - sent->center_hz) < 0.1 * sent->speed,
		      "%s at %.0f Hz (%s) for %s", verdict->setup.mode->name, verdict->center_hz,
		      verdict->words, truth);
	free(truth);
}

static void expect_refused(const struct mix *mix, double from_s, double seconds, double hz)
{
	struct verdict verdict = judge(mix, from_s, seconds, hz);

	ck_assert_msg(verdict.odds < ODDS_SURE, "odds of %.0f for %s (%s) at %.0f Hz", verdict.odds,
		      verdict.setup.mode ? verdict.setup.mode->name : "", verdict.words, hz);
}

/* The stronger tone has @snr_db. It takes the samples. */
static struct mix mix_of(struct fsk_signal *signal, double snr_db, uint64_t seed)
{
	struct mix sound = { CLIP_RATE_HZ, signal->sound.samples, signal->sound.count };
	struct mix mix = { CLIP_RATE_HZ };

	mix_normalise(&sound, pow(fmax(1, 1 - signal->space_loss), 2) / 2);
	mix_add(&mix, &sound, 0, snr_db);
	mix_add_noise(&mix, &(struct rng){ seed });
	free(sound.samples);
	return mix;
}

static void add_word(struct fsk_signal *signal, uint8_t symbol)
{
	for (int bit = 0; bit < WORD_BITS; bit++)
		fsk_add_tone(signal, ccir476_words[symbol] >> bit & 1, 1);
}

START_TEST(a_weak_signal_is_named_with_its_tuning)
{
	const char *kind = sent_modes[_i % 4]->name;
	struct scene *scene =
		scene_make(kind, _i, scene_threshold_db(kind, _i) + SCENE_MARGIN_DB, 8);
	struct verdict verdict = judge(&scene->mix, 0, 10, emission_peak_hz(scene->signals));

	expect_named(&verdict, scene->signals);
	ck_assert_double_eq_tol(verdict.snr_db, scene->snr_db[0], 2.5);
	scene_free(scene);
}
END_TEST

START_TEST(fec_is_named_as_far_down_as_it_is_read)
{
	struct scene *scene = scene_make("amtor-fec", _i, -9.5, 8);
	struct verdict verdict = judge(&scene->mix, 0, 10, emission_peak_hz(scene->signals));

	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_ptr_eq(verdict.setup.mode, &amtor_fec_mode);
	scene_free(scene);
}
END_TEST

START_TEST(a_strong_signal_is_sure_in_three_seconds_of_text)
{
	struct scene *scene = scene_make(sent_modes[_i % 4]->name, _i, 20 + 2.5 * _i, 8);
	struct verdict verdict =
		judge(&scene->mix, scene->start_s[0] + 4, 3, emission_peak_hz(scene->signals));

	expect_named(&verdict, scene->signals);
	scene_free(scene);
}
END_TEST

START_TEST(a_fading_signal_is_named)
{
	struct rng rng = { _i };
	struct emission sent = emission_choose(sent_modes[_i % 4], &rng);
	struct mix mix = { CLIP_RATE_HZ };
	struct verdict verdict;

	sent.speed = fmin(sent.speed, 110);
	emission_make(&sent, 8, &rng);
	mix_add(&mix, &sent.sound, 0, 8);
	sound_pass(&(struct sound){ mix.samples, mix.count },
		   &(struct hf_path){ NO_NOISE_DB, _i / 4 % 2 ? FADING_FLUTTER : FADING_POOR }, _i);
	mix_add_noise(&mix, &rng);
	verdict = judge(&mix, 0, 8, emission_peak_hz(&sent));
	expect_named(&verdict, &sent);
	emission_free(&sent);
	free(mix.samples);
}
END_TEST

/* The runs of a tone that has faded are cut short, so that their lengths hide the speed. */
START_TEST(a_weak_signal_is_named_though_its_tones_fade_apart)
{
	int sure = 0;

	for (uint64_t seed = 0; seed < 20; seed++) {
		struct rng rng = { seed };
		struct emission sent = emission_choose(_i ? &amtor_arq_mode : &rtty_mode, &rng);
		struct mix mix = { CLIP_RATE_HZ };

		sent.speed = _i ? 100 : 45.45;
		sent.shift_hz = 170;
		emission_make(&sent, 6, &rng);
		mix_add(&mix, &sent.sound, 0, _i ? 0 : -2);
		sound_pass(&(struct sound){ mix.samples, mix.count },
			   &(struct hf_path){ NO_NOISE_DB, FADING_POOR }, seed);
		mix_add_noise(&mix, &rng);
		sure += judge(&mix, 0, 6, emission_peak_hz(&sent)).odds >= ODDS_SURE;
		emission_free(&sent);
		free(mix.samples);
	}
	ck_assert_int_ge(sure, 19);
}
END_TEST

START_TEST(rtty_is_named_through_an_echo_that_fades_its_tones_by_turns)
{
	struct fsk_signal signal = { 1415, 1585, 45.45 };
	struct fsk_signal later = { 1415 + 0.4, 1585 + 0.4, 45.45, .phase = _i / 2.0 };
	struct verdict verdict;
	struct mix mix;

	fsk_add_tone(&later, true, 0.1 + 0.01 * (_i % 4));
	fsk_add_baudot(&signal, FOX, 1.5);
	fsk_add_baudot(&later, FOX, 1.5);
	for (size_t i = 0; i < signal.sound.count; i++)
		signal.sound.samples[i] += (0.5f + 0.04f * (float)_i) * later.sound.samples[i];
	mix = mix_of(&signal, 15, _i);
	verdict = judge(&mix, 0, 7, 1415);
	expect_named(&verdict, &(struct emission){ &rtty_mode, 1500, 170, 45.45 });
	free(later.sound.samples);
	free(mix.samples);
}
END_TEST

START_TEST(a_neighbour_30_db_stronger_is_told_apart)
{
	static const struct mode *const neighbours[] = { &cw_mode, &psk31_mode, &rtty_mode };
	struct rng rng = { _i };
	struct emission weak = emission_choose(sent_modes[_i % 4], &rng);
	struct emission strong = emission_choose(neighbours[_i % 3], &rng);
	struct mix mix = { CLIP_RATE_HZ };
	struct verdict verdict;

	weak.center_hz = 1500;
	weak.speed = fmin(weak.speed, 110);
	if (strong.shift_hz)
		strong.speed = 45.45;
	strong.center_hz = 1500 + (_i % 2 ? 1 : -1) * (350 + (weak.shift_hz + strong.shift_hz) / 2);
	strong.center_hz = fmax(strong.center_hz, 200 + strong.shift_hz / 2);
	emission_make(&weak, 6, &rng);
	emission_make(&strong, 6, &rng);
	mix_add(&mix, &weak.sound, 0, 3);
	mix_add(&mix, &strong.sound, 0, 33);
	mix_add_noise(&mix, &rng);
	verdict = judge(&mix, 0, 6, emission_peak_hz(&weak));
	expect_named(&verdict, &weak);
	emission_free(&weak);
	emission_free(&strong);
	free(mix.samples);
}
END_TEST

START_TEST(sidebands_and_spurs_are_no_signal)
{
	struct fsk_signal signal = { 1415, 1585, 45.45, .switched = _i };
	struct mix mix = { CLIP_RATE_HZ };

	fsk_add_baudot(&signal, FOX, 1.5);
	mix.samples = signal.sound.samples;
	mix.count = signal.sound.count;
	for (size_t i = 0; i < mix.count; i++)
		mix.samples[i] = roundf(mix.samples[i] * 30000) / 32768;
	for (int hz = 200; hz < 3000; hz += 110)
		if (abs(hz - 1500) > 200)
			expect_refused(&mix, 0, 4, hz);
	free(mix.samples);
}
END_TEST

START_TEST(amtor_is_named_with_either_tone_20_db_down)
{
	static const char text[] = "THEQUICKBROWNFOXJUMPSOVERTHELAZYDOG";
	struct fsk_signal signal = { 915, 1085, 100, _i % 2 ? 0.9 : -9 };
	struct emission sent = { _i / 2 ? &amtor_arq_mode : &amtor_fec_mode, 1000, 170, 100 };
	struct verdict verdict;
	struct mix mix;

	for (size_t i = 2; text[i]; i++) {
		add_word(&signal, baudot_key(text[i]));
		if (sent.mode == &amtor_fec_mode)
			add_word(&signal, baudot_key(text[i - 2]));
		else if (i % 3 == 1)
			fsk_add_bits(&signal, "------------------------");
	}
	mix = mix_of(&signal, 20, _i);
	verdict = judge(&mix, 0, 5, _i % 2 ? 915 : 1085);
	expect_named(&verdict, &sent);
	free(mix.samples);
}
END_TEST

START_TEST(navtex_is_named_by_its_header_and_not_before)
{
	struct rng rng = { _i };
	struct emission sent = emission_choose(&navtex_mode, &rng);
	struct mix mix = { CLIP_RATE_HZ };
	double hz;

	sent.text = xstrdup(_i ? "ZCZC EA39\n" FOX "\nNNNN\n" : FOX "\n");
	emission_make(&sent, 0, &rng);
	hz = emission_peak_hz(&sent);
	mix_add(&mix, &sent.sound, 0, 10);
	mix_add_noise(&mix, &rng);
	ck_assert_double_gt(judge(&mix, 0, 6, hz).odds, 0);
	expect_refused(&mix, 0, 6, hz);
	ck_assert_str_eq(judge(&mix, 6, 8, hz).setup.mode->name, _i ? "navtex" : "amtor-fec");
	ck_assert_double_ge(judge(&mix, 6, 8, hz).odds, ODDS_SURE);
	emission_free(&sent);
	free(mix.samples);
}
END_TEST

/* Two tones, keyed as no teleprinter keys them. */
START_TEST(other_keying_is_refused)
{
	static const char *const morse[] = { "10", "1110", "10", "1110", "00", "000000" };
	struct fsk_signal signal = { 1500, 1900, _i / 4 ? 100 : 50 };
	struct rng rng = { _i };
	struct mix mix;

	while (signal.time_s < 8) {
		if (_i % 4 == 0) { /* random bits */
			fsk_add_tone(&signal, rng_below(&rng, 2), 1);
		} else if (_i % 4 == 1) { /* no clock */
			fsk_add_tone(&signal, true, rng_uniform(&rng, 1, 5));
			fsk_add_tone(&signal, false, rng_uniform(&rng, 1, 3));
		} else if (_i % 4 == 2) { /* the lines of a picture, which frame as Baudot */
			fsk_add_bits(&signal, rng_below(&rng, 8) ? "001100" : "001000");
			fsk_add_tone(&signal, true, 1.5);
		} else { /* shifted Morse, at two bits to the dot */
			for (const char *c = morse[rng_below(&rng, 6)]; *c; c++)
				fsk_add_tone(&signal, *c == '1', 2);
		}
	}
	mix = mix_of(&signal, 20, _i);
	expect_refused(&mix, 0, 8, 1500);
	free(mix.samples);
}
END_TEST

/* As a picture's lines or the beats of hum do, it frames well, and its characters differ a little. */
START_TEST(a_pattern_with_noise_on_it_is_not_ascii)
{
	struct fsk_signal signal = { 1500, 1900, _i % 2 ? 200 : 133.3 };
	struct rng rng = { _i };
	struct mix mix;

	while (signal.time_s < 6) {
		char text[2] = { _i / 2 ? 'w' : 'P' };

		for (int bit = 0; bit < 6; bit++)
			text[0] = (char)(text[0] ^ !rng_below(&rng, 8) << bit);
		fsk_add_ascii(&signal, text, 7, PARITY_NONE, 1);
	}
	mix = mix_of(&signal, 20, _i);
	expect_refused(&mix, 0, 6, 1500);
	free(mix.samples);
}
END_TEST

START_TEST(figures_with_many_zeros_are_ascii)
{
	struct fsk_signal signal = { 1500, 1900, 110 };
	struct mix mix;

	fsk_add_ascii(&signal, "0001,12:00:00,50.10000,0.20000,00100,0,0\n0002,12:00:10,50.10020",
		      7, PARITY_NONE, 2);
	mix = mix_of(&signal, 5, 0);
	ck_assert_double_ge(judge(&mix, 0, 6, 1500).odds, ODDS_SURE);
	free(mix.samples);
}
END_TEST

START_TEST(other_modes_and_interference_are_refused)
{
	static const char *const modes[] = { "afsk1200", "afsk300", "bpsk1200", "cw",
					     "psk31",	 "wefax",   "apt" };
	size_t kind = _i / 2;
	struct scene *scene =
		scene_make(kind < ARRAY_SIZE(modes) ? modes[kind] :
						      interference_names[kind - ARRAY_SIZE(modes)],
			   _i, _i % 2 ? 60 : 10, 4);
	struct spectrum *spectrum = xcheck(spectrum_create(1024, CLIP_RATE_HZ, 0));
	const float *power = spectrum_power(spectrum);
	size_t peak = 13;

	spectrum_feed(spectrum, scene->mix.samples, scene->mix.count);
	for (size_t bin = peak; bin < 400; bin++)
		peak = power[bin] > power[peak] ? bin : peak;
	expect_refused(&scene->mix, 0, 3, (double)peak * spectrum_bin_hz(spectrum));
	expect_refused(&scene->mix, 0, 7, (double)peak * spectrum_bin_hz(spectrum));
	spectrum_destroy(spectrum);
	scene_free(scene);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_weak_signal_is_named_with_its_tuning, 0, 16);
	tcase_add_loop_test(tests, fec_is_named_as_far_down_as_it_is_read, 0, 6);
	tcase_add_loop_test(tests, a_strong_signal_is_sure_in_three_seconds_of_text, 0, 16);
	tcase_add_loop_test(tests, a_fading_signal_is_named, 0, 16);
	tcase_add_loop_test(tests, a_weak_signal_is_named_though_its_tones_fade_apart, 0, 2);
	tcase_add_loop_test(tests, rtty_is_named_through_an_echo_that_fades_its_tones_by_turns, 0,
			    13);
	tcase_add_loop_test(tests, a_neighbour_30_db_stronger_is_told_apart, 0, 12);
	tcase_add_loop_test(tests, sidebands_and_spurs_are_no_signal, 0, 2);
	tcase_add_loop_test(tests, amtor_is_named_with_either_tone_20_db_down, 0, 4);
	tcase_add_loop_test(tests, navtex_is_named_by_its_header_and_not_before, 0, 2);
	tcase_add_loop_test(tests, other_keying_is_refused, 0, 8);
	tcase_add_loop_test(tests, a_pattern_with_noise_on_it_is_not_ascii, 0, 4);
	tcase_add_test(tests, figures_with_many_zeros_are_ascii);
	tcase_add_loop_test(tests, other_modes_and_interference_are_refused, 0,
			    2 * (7 + INTERFERENCE_KINDS));
}
