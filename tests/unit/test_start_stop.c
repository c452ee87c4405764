// SPDX-License-Identifier: GPL-2.0-or-later
/* RTTY and ASCII with given tones, from senders that are not ideal, and from other modes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "dsp/noise.h"
#include "support/fsk_signal.h"
#include "support/start_stop_trial.h"
#include "unit/unit.h"

#define AMATEUR .mark_hz = 2125, .space_hz = 2295, .baud = 45.45

static struct start_stop_trial contest(double off_hz)
{
	struct start_stop_trial trial = start_stop_trial(&rtty_mode, 15);

	trial.overs = 3;
	trial.length = 8;
	trial.lead = 2;
	trial.tail = 0;
	trial.caller_down_db = 15;
	trial.caller_off_hz = off_hz;
	return trial;
}

START_TEST(a_weak_caller_off_tune_is_read_from_its_first_character)
{
	struct start_stop_trial trial = contest(20 * (_i % 9 - 4));

	trial.gap = _i < 9 ? 0 : 25;
	trial.params.baud = rtty_bauds[_i < 9 ? 0 : _i % 6];
	trial.params.reverse = _i % 2;
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

/* One of the caller's tones then lies on or between those of the last station. */
START_TEST(a_caller_may_be_off_by_half_the_shift_or_all_of_it)
{
	struct start_stop_trial trial = contest(_i % 2 ? 80 : -80);

	if (_i < 8) {
		trial.params.shift_hz = 85;
	} else {
		trial.mode = &ascii_mode;
		trial.params = fsk_defaults(&ascii_mode);
		trial.path.snr_db = 30;
	}
	trial.params.reverse = _i / 2 % 2;
	trial.overs = 4;
	trial.tail = 2;
	trial.gap = 30;
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

START_TEST(a_typist_is_read_in_flutter)
{
	struct start_stop_trial trial = start_stop_trial(&rtty_mode, 10);
	size_t errors = 0;

	trial.path.fading = (struct fading_params)FADING_FLUTTER;
	trial.length = 100;
	trial.pause = 20;
	for (unsigned int seed = 1; seed <= 6; seed++)
		errors += start_stop_errors(&trial, seed);
	ck_assert_uint_le(errors, 90);
}
END_TEST

START_TEST(the_level_may_step_at_any_bit)
{
	static const char text[] = "N0CALL THE QUICK FOX";
	struct fsk_signal signal = { .mark_hz = 2125, .space_hz = 2295, .baud = 110 };

	fsk_add_tone(&signal, true, 20);
	fsk_add_ascii(&signal, text, 8, PARITY_NONE, 1);
	fsk_add_tone(&signal, true, 20);
	for (size_t i = (size_t)((100.0 + _i) / 110 * TEXT_RATE_HZ); i < signal.sound.count; i++)
		signal.sound.samples[i] /= 10;
	sound_pass(&signal.sound, &(struct hf_path){ 40 }, _i);
	ck_assert(sound_errors(&signal.sound, &ascii_mode, ascii_mode.defaults, text) == 0);
}
END_TEST

START_TEST(bytes_that_are_no_text_pass_the_squelch)
{
	static const char bytes[] = "\x81\x02\xd3\x94\x15\xa6\xf7\x88\x19\xca\x9b\xec";
	struct fsk_signal signal = { .mark_hz = 2125, .space_hz = 2295, .baud = 110 };

	fsk_add_tone(&signal, true, 20);
	fsk_add_ascii(&signal, bytes, 8, PARITY_NONE, 1);
	fsk_add_tone(&signal, true, 20);
	sound_pass(&signal.sound, &(struct hf_path){ 5 }, 1);
	ck_assert(sound_errors(&signal.sound, &ascii_mode, ascii_mode.defaults, bytes) == 0);
}
END_TEST

START_TEST(a_caller_is_not_followed_without_afc)
{
	struct start_stop_trial trial = contest(80);

	trial.params.tuning.afc = false;
	ck_assert_uint_ge(start_stop_errors(&trial, 1), trial.length - 2);
}
END_TEST

/* The second is 160 Hz from the first, and the pieces of audio are of any size. */
START_TEST(callers_on_both_sides_follow_each_other)
{
	static const char *const overs[] = { "CQ TEST ", "N1CALL ", "N2CALL ", "N1CALL 599" };
	static const char *const keys[] = { "CQ TEST ", "N>Q<CALL ", "N>W<CALL ", "N>Q<CALL >TOO" };
	static const double off_hz[] = { 0, 80, -80, 0 };
	struct fsk_signal signal = { AMATEUR };
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = rtty_mode.create(&rtty_mode, rtty_mode.defaults, &sink);
	struct rng rng = { _i };
	char text[64] = "";

	for (size_t over = 0; over < ARRAY_SIZE(overs); over++) {
		signal.mark_hz = 2125 + off_hz[over];
		signal.space_hz = 2295 + off_hz[over];
		fsk_add_bits(&signal, "------111");
		fsk_add_baudot(&signal, keys[over], 1.5);
		append(text, sizeof(text), "%s", overs[over]);
	}
	sound_pass(&signal.sound, &(struct hf_path){ 5 }, _i);
	for (size_t at = 0, piece; at < signal.sound.count; at += piece) {
		piece = 1 + rng_below(&rng, _i ? 100000 : 100);
		rtty_mode.receive(modem, signal.sound.samples + at,
				  MIN(piece, signal.sound.count - at));
	}
	rtty_mode.flush(modem);
	ck_assert_str_eq(typist.received, text);
	rtty_mode.destroy(modem);
	typist_free(&typist);
	free(signal.sound.samples);
}
END_TEST

START_TEST(either_tone_may_be_20_db_down)
{
	struct start_stop_trial trial =
		start_stop_trial(_i & 2 ? &ascii_mode : &rtty_mode, _i & 4 ? 8 : 40);

	*(_i & 1 ? &trial.mark_down_db : &trial.space_down_db) = 20;
	trial.length = 20;
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

START_TEST(the_carrier_may_drop_between_characters)
{
	static const double bits[][3] = { { 0, 0, 20 }, { 7, 10, 8 }, { 1, 0, 4 }, { 2, 1, 100 } };
	struct start_stop_trial trial = start_stop_trial(&rtty_mode, _i < 4 ? 6 : NO_NOISE_DB);

	trial.params.tuning.center_hz = 1600;
	trial.params.shift_hz = 400;
	trial.overs = 15;
	trial.length = 1;
	trial.lead = bits[_i % 4][0];
	trial.tail = bits[_i % 4][1];
	trial.gap = bits[_i % 4][2];
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

START_TEST(figures_hold_between_key_presses)
{
	struct fsk_signal signal = { AMATEUR };

	for (const char *key = "AB>QWE"; *key; key++) {
		fsk_add_bits(&signal, "11");
		fsk_add_baudot(&signal, (char[]){ *key, '\0' }, 2);
		for (int bit = 0; bit < 100; bit++)
			fsk_add_bits(&signal, "-");
	}
	sound_pass(&signal.sound, &(struct hf_path){ 10 }, 1);
	ck_assert(sound_errors(&signal.sound, &rtty_mode, rtty_mode.defaults, "AB123") == 0);
}
END_TEST

START_TEST(the_carrier_may_drop_between_bursts)
{
	struct start_stop_trial trial = start_stop_trial(&ascii_mode, 20);

	trial.params.baud = _i % 2 ? 300 : 200;
	trial.params.shift_hz = 200;
	trial.overs = trial.length = 8;
	trial.lead = _i < 2 ? 2 : 20;
	trial.gap = _i % 2 ? 20 : 150;
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

/* The corners of what the options accept. */
START_TEST(any_speed_shift_and_centre_is_read)
{
	static const double bauds[] = { SLOWEST_BAUD, 50, 300, FASTEST_BAUD };
	struct start_stop_trial trial = start_stop_trial(&ascii_mode, 35);
	struct fsk_params *params = &trial.params;
	struct error err;

	params->baud = bauds[_i / 4];
	params->shift_hz = _i & 1 ? WIDEST_SHIFT_HZ : NARROWEST_SHIFT_HZ;
	params->tuning.center_hz = _i & 2 ? TEXT_RATE_HZ / 2 : 0;
	while (ascii_mode.check(params, &err))
		params->tuning.center_hz += _i & 2 ? -1 : 1;
	trial.length = 15;
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

START_TEST(the_clock_may_be_off)
{
	static const double ppm[] = { -20000, -10000, 10000, 20000 };
	struct start_stop_trial trial = start_stop_trial(_i < 4 ? &rtty_mode : &ascii_mode, 3);

	trial.path.sender_ppm = ppm[_i % 4];
	ck_assert_uint_eq(start_stop_errors(&trial, _i), 0);
}
END_TEST

/* Returns the share of the time for which there was a signal. */
static double read_with_status(const struct sound *sound, const struct mode *mode,
			       const struct fsk_params *params, struct typist *typist,
			       struct modem_status *status)
{
	struct sink sink = typist_sink(typist);
	struct modem *modem = mode->create(mode, params, &sink);
	size_t open = 0;

	for (size_t at = 0; at < sound->count; at += 1000) {
		mode->receive(modem, sound->samples + at, MIN(1000, sound->count - at));
		mode->status(modem, status);
		open += status->signal * 1000;
	}
	mode->flush(modem);
	mode->destroy(modem);
	return (double)open / (double)sound->count;
}

START_TEST(other_signals_leave_the_squelch_shut)
{
	const struct mode *mode = _i / INTRUDERS % 2 ? &ascii_mode : &rtty_mode;
	struct fsk_params params = fsk_defaults(mode);
	struct modem_status status;
	struct typist typist = { 0 };
	struct sound sound = { 0 };

	params.tuning.center_hz = 1170;
	if (_i >= 4 * INTRUDERS) {
		mode = &ascii_mode;
		params = fsk_defaults(mode);
		params.baud = 300;
		params.shift_hz = 200;
	}
	intruder_send(_i % INTRUDERS, &params, 15, _i, &sound);
	sound_pass(&sound, &(struct hf_path){ _i < 2 * INTRUDERS ? 30 : 5 }, _i);
	ck_assert(read_with_status(&sound, mode, &params, &typist, &status) == 0);
	ck_assert_str_eq(typist.received, "");
	typist_free(&typist);
	free(sound.samples);
}
END_TEST

START_TEST(a_station_is_read_after_another_mode)
{
	struct start_stop_trial trial = start_stop_trial(&rtty_mode, NO_NOISE_DB);
	struct sound sound = { 0 };
	char *text;

	intruder_send(_i, &trial.params, 5, _i, &sound);
	trial.length = 25;
	text = start_stop_send(&trial, _i, &sound);
	sound_pass(&sound, &(struct hf_path){ 10 }, _i);
	ck_assert(sound_errors(&sound, &rtty_mode, &trial.params, text) == 0);
	free(text);
}
END_TEST

/* Its phasing can be cut into well shaped characters. */
START_TEST(fec_does_not_ride_in_after_a_station)
{
	struct start_stop_trial trial = start_stop_trial(&ascii_mode, NO_NOISE_DB);
	struct sound sound = { 0 };
	char *text;

	trial.length = 15;
	text = start_stop_send(&trial, _i, &sound);
	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, "THE QUICK BROWN FOX");
	sound_pass(&sound, &(struct hf_path){ 5 + 5 * _i }, _i);
	ck_assert(sound_errors(&sound, &ascii_mode, &trial.params, text) == 0);
	free(text);
}
END_TEST

/* A station must still not be sent over while it only idles. */
START_TEST(steady_mark_is_a_signal_only_for_a_while_after_text)
{
	static const struct {
		const char *text;
		double mark_bits;
		bool signal;
	} cases[] = { { "", 100, false }, { "RYRYRY", 100, true }, { "RYRYRY", 600, false } };
	struct fsk_signal signal = { AMATEUR };
	struct modem_status status = { 0 };
	struct typist typist = { 0 };

	fsk_add_tone(&signal, true, 10);
	fsk_add_baudot(&signal, cases[_i].text, 1.5);
	fsk_add_tone(&signal, true, cases[_i].mark_bits);
	sound_pass(&signal.sound, &(struct hf_path){ 5 }, 1);
	read_with_status(&signal.sound, &rtty_mode, rtty_mode.defaults, &typist, &status);
	ck_assert_int_eq(status.signal, cases[_i].signal);
	ck_assert(status.occupied);
	typist_free(&typist);
	free(signal.sound.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_weak_caller_off_tune_is_read_from_its_first_character, 0, 18);
	tcase_add_loop_test(tests, a_caller_may_be_off_by_half_the_shift_or_all_of_it, 0, 16);
	tcase_add_test(tests, a_typist_is_read_in_flutter);
	tcase_add_loop_test(tests, the_level_may_step_at_any_bit, 0, 10);
	tcase_add_test(tests, bytes_that_are_no_text_pass_the_squelch);
	tcase_add_test(tests, a_caller_is_not_followed_without_afc);
	tcase_add_loop_test(tests, callers_on_both_sides_follow_each_other, 0, 2);
	tcase_add_loop_test(tests, either_tone_may_be_20_db_down, 0, 8);
	tcase_add_loop_test(tests, the_carrier_may_drop_between_characters, 0, 8);
	tcase_add_test(tests, figures_hold_between_key_presses);
	tcase_add_loop_test(tests, the_carrier_may_drop_between_bursts, 0, 4);
	tcase_add_loop_test(tests, any_speed_shift_and_centre_is_read, 0, 16);
	tcase_add_loop_test(tests, the_clock_may_be_off, 0, 8);
	tcase_add_loop_test(tests, other_signals_leave_the_squelch_shut, 0, 6 * INTRUDERS);
	tcase_add_loop_test(tests, a_station_is_read_after_another_mode, 0, INTRUDERS);
	tcase_add_loop_test(tests, fec_does_not_ride_in_after_a_station, 0, 4);
	tcase_add_loop_test(tests, steady_mark_is_a_signal_only_for_a_while_after_text, 0, 3);
}
