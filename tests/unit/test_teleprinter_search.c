// SPDX-License-Identifier: GPL-2.0-or-later
/* The teleprinter modes as "fxb decode" has them with no options. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "support/fsk_signal.h"
#include "support/scene.h"
#include "support/score.h"
#include "unit/unit.h"

#define FOX "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG"

static void expect_found(struct sound *sound, const struct mode *mode, const char *text,
			 const char *news)
{
	struct fsk_params params = searching(mode);
	struct typist typist = sound_read(sound, mode, &params);

	ck_assert_str_eq(typist.received, text);
	ck_assert_msg(strstr(typist.news, news), "no '%s' in '%s'", news, typist.news);
	typist_free(&typist);
	free(sound->samples);
}

START_TEST(any_speed_shift_centre_and_polarity_is_found)
{
	struct rng rng = { _i };
	double center_hz = rng_uniform(&rng, 700, 3000), shift_hz = rtty_shifts_hz[(_i + 2) % 6];
	double to_mark_hz = shift_hz / (_i % 2 ? 2 : -2);
	struct fsk_signal signal = { center_hz + to_mark_hz, center_hz - to_mark_hz,
				     rtty_bauds[_i] };
	char *news = xasprintf("found %g baud, shift %g Hz", signal.baud, shift_hz);

	signal.time_s = rng_uniform(&rng, 0, 5);
	sound_add_silence(&signal.sound, signal.time_s);
	fsk_add_tone(&signal, true, 2);
	fsk_add_baudot(&signal, FOX, 1.5);
	sound_add_silence(&signal.sound, 1);
	sound_pass(&signal.sound, &(struct hf_path){ 8 }, _i);
	expect_found(&signal.sound, &rtty_mode, FOX, news);
	free(news);
}
END_TEST

START_TEST(a_speed_of_no_standard_is_measured)
{
	struct fsk_signal signal = { 1000, 1300, 60.5 };

	fsk_add_baudot(&signal, "<" FOX, 1.5);
	expect_found(&signal.sound, &rtty_mode, FOX, "found 60.");
}
END_TEST

START_TEST(a_very_short_message_is_found)
{
	struct fsk_signal signal = { 1585, 1415, 45.45 };

	fsk_add_tone(&signal, true, 2);
	fsk_add_baudot(&signal, "<CQ", 1.5);
	expect_found(&signal.sound, &rtty_mode, "CQ", "45.45 baud");
}
END_TEST

/* The noise has more edges than the over. Nothing is flushed, as on the air. */
START_TEST(a_short_over_amid_noise_is_read_soon_after_its_end)
{
	static const char *const overs[] = { "TU", "CQ", "AGN", "QRZ" };
	static const double bauds[] = { 45.45, 75, 100, 110 };
	const struct mode *mode = bauds[_i % 4] == 110 ? &ascii_mode : &rtty_mode;
	const char *text = overs[_i / 4 % 4];
	struct rng rng = { _i };
	double mark_hz = rng_uniform(&rng, 700, 2300);
	struct fsk_signal signal = { mark_hz, mark_hz + 170, bauds[_i % 4] };
	struct fsk_params params = searching(mode);
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = mode->create(mode, &params, &sink);

	signal.time_s = rng_uniform(&rng, 1, 7);
	sound_add_silence(&signal.sound, signal.time_s);
	fsk_add_tone(&signal, true, 0.3 * signal.baud);
	if (mode == &ascii_mode) {
		fsk_add_ascii(&signal, text, 8, PARITY_NONE, 1);
	} else {
		fsk_add_baudot(&signal, "<", 1.5);
		fsk_add_baudot(&signal, text, 1.5);
	}
	fsk_add_tone(&signal, true, 0.2 * signal.baud);
	sound_add_silence(&signal.sound, 5);
	sound_pass(&signal.sound, &(struct hf_path){ _i < 16 ? 12 : 4 }, _i);
	mode->receive(modem, signal.sound.samples, signal.sound.count);
	ck_assert_str_eq(typist.received, text);
	mode->destroy(modem);
	typist_free(&typist);
	free(signal.sound.samples);
}
END_TEST

START_TEST(one_letter_over_and_over_is_found)
{
	struct fsk_signal signal = { 1415, 1585, 45.45 };

	fsk_add_tone(&signal, true, 20);
	fsk_add_baudot(&signal, "<TTTTTTTTTT", 1.5);
	expect_found(&signal.sound, &rtty_mode, "TTTTTTTTTT", "45.45 baud");
}
END_TEST

START_TEST(long_idling_loses_no_text)
{
	struct fsk_signal signal = { 1275, 1445, 50 };

	fsk_add_tone(&signal, true, 500);
	for (int i = 0; i < 130; i++)
		fsk_add_baudot(&signal, "<", 1.5);
	fsk_add_baudot(&signal, FOX, 1.5);
	sound_pass(&signal.sound, &(struct hf_path){ -2 }, 1);
	expect_found(&signal.sound, &rtty_mode, FOX, "50 baud");
}
END_TEST

START_TEST(a_stronger_carrier_is_passed_over)
{
	struct fsk_signal signal = { 1275, 1445, 45.45 };

	fsk_add_baudot(&signal, "<" FOX, 1.5);
	for (size_t i = 0; i < signal.sound.count; i++)
		signal.sound.samples[i] += 10 * sin(2 * M_PI * 1750 * i / TEXT_RATE_HZ) +
					   3 * sin(2 * M_PI * 900 * i / TEXT_RATE_HZ);
	sound_pass(&signal.sound, &(struct hf_path){ 0 }, 1);
	expect_found(&signal.sound, &rtty_mode, FOX, "mark 127");
}
END_TEST

START_TEST(a_second_station_elsewhere_is_found_too)
{
	struct fsk_signal signal = { 2125, 2295, 45.45 };

	fsk_add_baudot(&signal, "<" FOX "\r\n", 1.5);
	fsk_add_bits(&signal, "--------------------");
	signal.mark_hz = 1200;
	signal.space_hz = 775;
	signal.baud = 75;
	fsk_add_baudot(&signal, "<" FOX, 1.5);
	sound_pass(&signal.sound, &(struct hf_path){ 5 }, 1);
	expect_found(&signal.sound, &rtty_mode, FOX "\n" FOX, "75 baud, shift 425 Hz");
}
END_TEST

START_TEST(weather_figures_are_told_from_amateur_habits)
{
	static const char *const cases[][2] = {
		{ "<AAXX >QWQPQ QPEUO TQOEY V", "AAXX 12101 10379 51936 =" },
		{ "<ABC >QWE ABC DEF >RTY >UI TO", "ABC 123 ABC DEF 456 78 TO" },
	};
	struct fsk_signal signal = { 1775, 2225, 50 };

	fsk_add_baudot(&signal, cases[_i][0], 1.5);
	expect_found(&signal.sound, &rtty_mode, cases[_i][1], "50 baud, shift 450 Hz");
}
END_TEST

START_TEST(the_ascii_format_is_found)
{
	static const struct {
		double baud;
		unsigned int bits;
		enum parity parity;
		double stop_bits;
		const char *news;
	} cases[] = {
		{ 110, 8, PARITY_NONE, 1, "normal, 8 bits, no parity" },
		{ 110, 7, PARITY_EVEN, 2, "reverse, 7 bits, even parity" },
		{ 300, 7, PARITY_NONE, 2, "normal, 7 bits, no parity" },
		{ 300, 8, PARITY_ODD, 1, "reverse, 8 bits, odd parity" },
	};
	struct fsk_params params = fsk_defaults(&ascii_mode);
	struct sound sound = { 0 };

	params.baud = cases[_i].baud;
	params.data_bits = cases[_i].bits;
	params.parity = cases[_i].parity;
	params.stop_bits = cases[_i].stop_bits;
	params.reverse = _i % 2;
	sound_add_text(&sound, &ascii_mode, &params, FOX " {jumps}\n");
	sound_pass(&sound, &(struct hf_path){ 12 }, 1);
	expect_found(&sound, &ascii_mode, FOX " {jumps}\n", cases[_i].news);
}
END_TEST

START_TEST(one_sentence_of_ascii_is_enough_at_any_speed)
{
	static const double bauds[] = { 50, 75, 100, 110, 150, 200, 300, 600 };
	static const double shifts_hz[] = { 425, 850, 450 };
	static const char *const parities[] = { "no", "even", "odd" };
	static const char *const sentences[] = { "$$N0CALL,7,12:00:30,51.2,-0.4,2827*94\n",
						 "Hello from the balloon, 73.\n" };
	struct rng rng = { _i };
	double center_hz = rng_uniform(&rng, 1200, 2400), shift_hz = shifts_hz[rng_below(&rng, 3)];
	bool reverse = rng_below(&rng, 2);
	unsigned int bits = 7 + _i / 8 % 2, parity = _i % 3;
	const char *text = sentences[rng_below(&rng, 2)];
	struct fsk_signal signal = { center_hz + shift_hz / (reverse ? 2 : -2),
				     center_hz - shift_hz / (reverse ? 2 : -2), bauds[_i % 8] };
	struct fsk_params params = searching(&ascii_mode);
	char *speed = xasprintf("found %g baud, shift %g Hz", signal.baud, shift_hz);
	char *format = xasprintf("%s, %u bits, %s parity", reverse ? "reverse" : "normal", bits,
				 parities[parity]);
	struct typist typist;

	signal.time_s = rng_uniform(&rng, 0, 4);
	sound_add_silence(&signal.sound, signal.time_s);
	fsk_add_tone(&signal, true, 0.3 * signal.baud);
	fsk_add_ascii(&signal, text, bits, parity, 1 + rng_below(&rng, 2));
	fsk_add_tone(&signal, true, 0.3 * signal.baud);
	sound_add_silence(&signal.sound, 2);
	sound_pass(&signal.sound, &(struct hf_path){ 12 }, _i);
	typist = sound_read(&signal.sound, &ascii_mode, &params);
	ck_assert_msg(strstr(typist.news, speed) && strstr(typist.news, format),
		      "'%s' is not '%s', '%s'", typist.news, speed, format);
	ck_assert_msg(strstr(typist.received, text), "read '%s'", typist.received);
	typist_free(&typist);
	free(signal.sound.samples);
	free(speed);
	free(format);
}
END_TEST

START_TEST(either_tone_may_be_20_db_down)
{
	static const double cases[][2] = { { 45.45, 170 }, { 50, 450 }, { 75, 850 } };
	const double *own = cases[_i / 2];
	struct fsk_signal signal = { 1100, 1100 + own[1], own[0], _i % 2 ? 0.9 : -9 };
	char *news = xasprintf("found %g baud, shift %g Hz", own[0], own[1]);

	fsk_add_tone(&signal, true, 20);
	fsk_add_baudot(&signal, FOX, 1.5);
	fsk_add_tone(&signal, true, 20);
	sound_pass(&signal.sound, &(struct hf_path){ _i % 2 ? 15 : -5 }, _i);
	expect_found(&signal.sound, &rtty_mode, FOX, news);
	free(news);
}
END_TEST

START_TEST(a_repeated_word_is_read_at_its_own_speed)
{
	static const char *const texts[] = { "RYRYRYRYRYRYRYRYRYRYRYRY",
					     "TEST TEST TEST TEST TEST TEST TEST TEST" };
	struct fsk_signal signal = { 2125, 2295, 50 };

	fsk_add_tone(&signal, true, 25);
	fsk_add_baudot(&signal, texts[_i / 2], 1 + _i % 2);
	expect_found(&signal.sound, &rtty_mode, texts[_i / 2], "found 50 baud");
}
END_TEST

START_TEST(the_weakest_signals_are_found)
{
	static const struct {
		const struct mode *mode;
		struct hf_path path;
		double most_errors;
	} cases[] = {
		{ &rtty_mode, { -9 }, 0.08 },
		{ &rtty_mode, { 5, { 0.002, 1 } }, 0.02 },
		{ &rtty_mode, { 10, { 0.0005, 10 } }, 0.05 },
		{ &amtor_fec_mode, { -8 }, 0.02 },
		{ &amtor_fec_mode, { 2, { 0.002, 1 } }, 0 },
	};
	const struct mode *mode = cases[_i].mode;
	struct fsk_params params = fsk_defaults(mode);
	struct rng rng = { _i };
	char *text = random_groups(&rng, 30);
	struct sound sound = { 0 };

	params.tuning.center_hz = rng_uniform(&rng, 500, 2800);
	params.reverse = _i % 2;
	sound_add_silence(&sound, 4);
	sound_add_text(&sound, mode, &params, text);
	sound_pass(&sound, &cases[_i].path, _i);
	params = searching(mode);
	ck_assert_double_le(sound_errors(&sound, mode, &params, text), cases[_i].most_errors);
	free(text);
}
END_TEST

START_TEST(a_flush_in_mid_signal_changes_nothing)
{
	const struct mode *mode = _i ? &amtor_fec_mode : &rtty_mode;
	struct fsk_params params = searching(mode);
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = mode->create(mode, &params, &sink);
	struct sound sound = { 0 };
	struct rng rng = { 1 };

	sound_add_text(&sound, mode, mode->defaults, FOX " 1234 5678");
	for (size_t at = 0, piece = 2 * TEXT_RATE_HZ; at < sound.count;) {
		mode->receive(modem, sound.samples + at, MIN(piece, sound.count - at));
		mode->flush(modem);
		at += piece;
		piece = rng_below(&rng, 3000);
	}
	ck_assert_str_eq(typist.received + _i, FOX " 1234 5678");
	mode->destroy(modem);
	typist_free(&typist);
	free(sound.samples);
}
END_TEST

START_TEST(noise_and_other_modes_give_nothing)
{
	const struct mode *modes[] = { &rtty_mode, &amtor_fec_mode, &amtor_listen_mode };
	const char *others[] = { "psk31", "rtty", "amtor-fec" };
	const struct mode *other = mode_find(others[_i]);
	struct sound sound = { 0 };

	sound_add_silence(&sound, 20);
	sound_add_text(&sound, other, other->defaults, FOX);
	sound_pass(&sound, &(struct hf_path){ 10 }, _i);
	expect_found(&sound, modes[_i], "", "");
}
END_TEST

START_TEST(no_other_signal_is_adopted)
{
	static const char *const kinds[] = { "rtty",  "ascii",	 "amtor-fec", "amtor-arq", "cw",
					     "psk31", "afsk300", "wefax",     "speech" };
	const struct mode *modes[] = { &rtty_mode, &ascii_mode, &amtor_fec_mode,
				       &amtor_listen_mode };
	struct scene *scene = scene_make(kinds[_i], _i, 25, 8);
	struct sound sound = { scene->mix.samples, scene->mix.count };

	for (int i = 0; i < (int)ARRAY_SIZE(modes); i++) {
		struct fsk_params params = searching(modes[i]);
		struct typist typist = sound_read(&sound, modes[i], &params);

		ck_assert_msg(!*typist.news == (i != _i), "%s on %s: '%s'", modes[i]->name,
			      kinds[_i], typist.news);
		typist_free(&typist);
	}
	scene_free(scene);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, any_speed_shift_centre_and_polarity_is_found, 0, 6);
	tcase_add_test(tests, a_speed_of_no_standard_is_measured);
	tcase_add_test(tests, a_very_short_message_is_found);
	tcase_add_loop_test(tests, a_short_over_amid_noise_is_read_soon_after_its_end, 0, 32);
	tcase_add_test(tests, one_letter_over_and_over_is_found);
	tcase_add_test(tests, long_idling_loses_no_text);
	tcase_add_test(tests, a_stronger_carrier_is_passed_over);
	tcase_add_test(tests, a_second_station_elsewhere_is_found_too);
	tcase_add_loop_test(tests, weather_figures_are_told_from_amateur_habits, 0, 2);
	tcase_add_loop_test(tests, the_ascii_format_is_found, 0, 4);
	tcase_add_loop_test(tests, one_sentence_of_ascii_is_enough_at_any_speed, 0, 48);
	tcase_add_loop_test(tests, either_tone_may_be_20_db_down, 0, 6);
	tcase_add_loop_test(tests, a_repeated_word_is_read_at_its_own_speed, 0, 4);
	tcase_add_loop_test(tests, the_weakest_signals_are_found, 0, 5);
	tcase_add_loop_test(tests, a_flush_in_mid_signal_changes_nothing, 0, 2);
	tcase_add_loop_test(tests, noise_and_other_modes_give_nothing, 0, 3);
	tcase_add_loop_test(tests, no_other_signal_is_adopted, 0, 9);
}
