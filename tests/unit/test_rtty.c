// SPDX-License-Identifier: GPL-2.0-or-later
/* RTTY and ASCII as a terminal has them: tuned by the operator. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "support/fsk_signal.h"
#include "support/score.h"
#include "unit/unit.h"

#define AMATEUR .mark_hz = 2125, .space_hz = 2295, .baud = 45.45
#define PIECE 600

static void expect_keys(const struct fsk_params *params, const char *keys, const char *text)
{
	struct fsk_signal signal = { AMATEUR };
	struct typist typist;

	fsk_add_tone(&signal, true, 10);
	fsk_add_baudot(&signal, keys, 1.5);
	typist = sound_read(&signal.sound, &rtty_mode, params);
	ck_assert_str_eq(typist.received, text);
	typist_free(&typist);
	free(signal.sound.samples);
}

START_TEST(figures_are_us_or_ita2)
{
	struct fsk_params params = fsk_defaults(&rtty_mode);

	expect_keys(&params, ">QDJSVZ<A", "1$'\a;\"A");
	params.us_figures = false;
	expect_keys(&params, ">QDJSVZ<A", "1\a'=+A");
}
END_TEST

START_TEST(a_weather_station_keeps_figures_across_spaces)
{
	struct fsk_params params = fsk_defaults(&rtty_mode);

	expect_keys(&params, ">TOO TU", "599 TU");
	params.us_figures = params.unshift_on_space = false;
	expect_keys(&params, ">TOO TU", "599 57");
}
END_TEST

START_TEST(every_kind_of_line_end_is_one_new_line)
{
	expect_keys(rtty_mode.defaults, "A\r\nB\r\r\nC\rD\nE\n\rF\r\n\nG", "A\nB\nC\nD\nE\nF\n\nG");
}
END_TEST

START_TEST(any_text_passes_whatever_the_receiver_does_on_a_space)
{
	struct fsk_params params = fsk_defaults(&rtty_mode);
	struct rng rng = { _i };
	struct sound sound = { 0 };
	char text[81] = "A";

	params.us_figures = _i & 1;
	for (size_t i = 1; i < sizeof(text) - 1;) {
		text[i] = (char)(rng_below(&rng, 4) ? '!' + rng_below(&rng, 64) : ' ');
		i += rtty_mode.can_send(&params, text[i]);
	}
	sound_add_text(&sound, &rtty_mode, &params, text);
	params.unshift_on_space = _i & 2;
	ck_assert(sound_errors(&sound, &rtty_mode, &params, text) == 0);
}
END_TEST

static const struct {
	struct fsk_signal signal;
	double stop_bits;
	struct hf_path path;
	double most_errors;
} hard_cases[] = {
	{ { AMATEUR }, 1.5, { -7 }, 0.015 },
	{ { AMATEUR, .switched = true }, 1, { -7 }, 0.015 },
	{ { AMATEUR }, 2, { -9 }, 0.07 },
	{ { AMATEUR }, 1.42, { 5, { 0.002, 1 } }, 0.02 },
	{ { AMATEUR }, 1.5, { 10, { 0.0005, 10 } }, 0.05 },
	{ { AMATEUR }, 1.5, { -3, .fading.shift_hz = 50 }, 0.01 },
	{ { AMATEUR, .drift_hz_s = -1 }, 1.5, { -3 }, 0 },
	{ { AMATEUR }, 1.5, { -3, .sender_ppm = 15000 }, 0.01 },
	{ { AMATEUR, .space_loss = 1 }, 1.5, { 3 }, 0.02 },
};

START_TEST(a_hard_signal_is_read)
{
	struct fsk_signal signal = hard_cases[_i].signal;
	struct rng rng = { _i };
	char *text = random_groups(&rng, 50);

	fsk_add_tone(&signal, true, 20);
	fsk_add_baudot(&signal, text, hard_cases[_i].stop_bits);
	sound_pass(&signal.sound, &hard_cases[_i].path, _i);
	ck_assert_double_le(sound_errors(&signal.sound, &rtty_mode, rtty_mode.defaults, text),
			    hard_cases[_i].most_errors);
	free(text);
}
END_TEST

START_TEST(the_flywheel_lets_go_for_a_typist)
{
	struct fsk_signal signal = { AMATEUR };
	struct rng rng = { 7 };
	char *text = random_groups(&rng, 40);

	fsk_add_tone(&signal, true, 20);
	for (size_t i = 0; text[i]; i++)
		fsk_add_baudot(&signal, (char[]){ text[i], '\0' },
			       i < 80 ? 1.5 : 1.5 + pow(rng_uniform(&rng, 0, 3), 3));
	sound_pass(&signal.sound, &(struct hf_path){ _i ? -5 : 20 }, 1);
	ck_assert_double_le(sound_errors(&signal.sound, &rtty_mode, rtty_mode.defaults, text),
			    _i ? 0.01 : 0);
	free(text);
}
END_TEST

START_TEST(a_doubtful_figs_is_taken_back)
{
	struct fsk_signal signal = { AMATEUR };
	struct fsk_params params = fsk_defaults(&rtty_mode);

	/* G, 01011, whose first bit leans a little towards the 11011 of FIGS. */
	fsk_add_tone(&signal, true, 20);
	fsk_add_baudot(&signal, "THE QUICK BROWN ", 1.5);
	fsk_add_bits(&signal, "0");
	fsk_add_tone(&signal, true, 0.53);
	fsk_add_tone(&signal, false, 0.47);
	fsk_add_bits(&signal, "1011");
	fsk_add_tone(&signal, true, 1.5);
	fsk_add_baudot(&signal, "LAD HAS HALF A FLASK", 1.5);
	sound_pass(&signal.sound, &(struct hf_path){ -3 }, 2);
	params.unshift_on_space = false;
	ck_assert(sound_errors(&signal.sound, &rtty_mode, &params,
			       "THE QUICK BROWN GLAD HAS HALF A FLASK") == 0);
}
END_TEST

START_TEST(the_squelch_passes_the_text_and_none_of_the_noise)
{
	struct fsk_params params = fsk_defaults(&rtty_mode);
	struct sound sound = { 0 };
	struct typist typist;

	for (int over = 0; over < 3; over++) {
		sound_add_silence(&sound, 7.3);
		sound_add_text(&sound, &rtty_mode, &params, "CQ DX ");
	}
	sound_add_silence(&sound, 7);
	sound_pass(&sound, &(struct hf_path){ 15 * _i - 3 }, _i);

	params.tuning.squelch = false;
	typist = sound_read(&sound, &rtty_mode, &params);
	ck_assert_uint_gt(strlen(typist.received), 60);
	typist_free(&typist);
	ck_assert(sound_errors(&sound, &rtty_mode, rtty_mode.defaults, "CQ DX CQ DX CQ DX") == 0);
}
END_TEST

START_TEST(the_status_has_the_snr_the_tuning_and_the_speed)
{
	struct fsk_signal signal = { .mark_hz = 2145, .space_hz = 2315, .baud = 46.4 };
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = rtty_mode.create(&rtty_mode, rtty_mode.defaults, &sink);
	struct modem_status status;

	for (int i = 0; i < 3; i++)
		fsk_add_baudot(&signal, "THE QUICK BROWN FOX ", 1.5);
	sound_pass(&signal.sound, &(struct hf_path){ 3 }, 1);
	rtty_mode.receive(modem, signal.sound.samples, signal.sound.count);
	rtty_mode.status(modem, &status);
	ck_assert(status.signal && !status.sending);
	ck_assert_double_eq_tol(status.snr_db, 3, 2);
	ck_assert_double_eq_tol(status.center_hz, 2230, 2);
	ck_assert_double_eq_tol(status.speed, 46.4, 0.35);
	rtty_mode.destroy(modem);
	typist_free(&typist);
	free(signal.sound.samples);
}
END_TEST

static size_t count_spaces(struct modem *modem, struct burst *burst, double seconds)
{
	size_t spaces = 0;

	burst->horizon += (uint64_t)(seconds * TEXT_RATE_HZ);
	while (rtty_mode.transmit(modem, burst)) {
		size_t crossings = 0;

		for (size_t i = 1; i < burst->count; i++)
			crossings += burst->samples[i - 1] < 0 && burst->samples[i] >= 0;
		spaces += crossings > 2160 * PIECE / TEXT_RATE_HZ;
	}
	return spaces;
}

START_TEST(it_idles_until_told_and_an_abort_unkeys_at_once)
{
	struct fsk_params params = fsk_defaults(&rtty_mode);
	struct typist typist = { "a\tb" };
	struct sink sink = typist_sink(&typist);
	float samples[PIECE];
	struct burst burst = { .samples = samples, .max = PIECE };
	struct modem *modem;

	params.diddle = _i;
	modem = rtty_mode.create(&rtty_mode, &params, &sink);
	count_spaces(modem, &burst, 1);
	ck_assert_uint_eq(burst.count, 0);

	burst.earliest = burst.horizon;
	rtty_mode.command(modem, MODEM_START);
	count_spaces(modem, &burst, 2);
	ck_assert_str_eq(typist.sent, "AB");
	ck_assert_int_eq(count_spaces(modem, &burst, 2) > 0, params.diddle);
	ck_assert(!burst.last);

	rtty_mode.command(modem, MODEM_ABORT);
	count_spaces(modem, &burst, 1);
	ck_assert(burst.last && burst.count == 1);
	rtty_mode.destroy(modem);
	typist_free(&typist);
}
END_TEST

START_TEST(a_parity_error_is_shown_as_a_lost_character)
{
	struct fsk_signal signal = { .mark_hz = 2125, .space_hz = 2295, .baud = 110 };
	struct fsk_params params = fsk_defaults(&ascii_mode);

	params.data_bits = 7;
	params.parity = PARITY_EVEN;
	fsk_add_bits(&signal, "1111111111 0 1000001 0 1 0 0100001 1 1 0 1100011 0 1 11");
	ck_assert(sound_errors(&signal.sound, &ascii_mode, &params, "A*c") == 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, figures_are_us_or_ita2);
	tcase_add_test(tests, a_weather_station_keeps_figures_across_spaces);
	tcase_add_test(tests, every_kind_of_line_end_is_one_new_line);
	tcase_add_loop_test(tests, any_text_passes_whatever_the_receiver_does_on_a_space, 0, 4);
	tcase_add_loop_test(tests, a_hard_signal_is_read, 0, ARRAY_SIZE(hard_cases));
	tcase_add_loop_test(tests, the_flywheel_lets_go_for_a_typist, 0, 2);
	tcase_add_test(tests, a_doubtful_figs_is_taken_back);
	tcase_add_loop_test(tests, the_squelch_passes_the_text_and_none_of_the_noise, 0, 3);
	tcase_add_test(tests, the_status_has_the_snr_the_tuning_and_the_speed);
	tcase_add_loop_test(tests, it_idles_until_told_and_an_abort_unkeys_at_once, 0, 2);
	tcase_add_test(tests, a_parity_error_is_shown_as_a_lost_character);
}
