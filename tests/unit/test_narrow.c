// SPDX-License-Identifier: GPL-2.0-or-later
/* Morse, coherent CW and PSK31. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/spectrum.h"
#include "modes/morse/alphabet.h"
#include "modes/psk31/varicode.h"
#include "program/alloc.h"
#include "support/narrow_signal.h"
#include "support/score.h"
#include "unit/unit.h"

#define CALL "CQ DE N0CALL K"
#define MODES 3

/* Each mode at the signal-to-noise ratio that it is meant for. */
static const struct narrow_path targets[MODES] = {
	{ &cw_mode, -5, 700, .wpm = 20 },
	{ &ccw_mode, -11, 1234 },
	{ &psk31_mode, -9, 2345 },
};

struct desk {
	const char *to_send;
	char sent[256];
	char received[256];
};

static void take(void *context, const struct event *event)
{
	struct desk *desk = context;

	if (event->kind == EVENT_TEXT)
		append(desk->received, sizeof(desk->received), "%c", event->c);
	if (event->kind == EVENT_SENT)
		append(desk->sent, sizeof(desk->sent), "%c", event->c);
}

static int next_to_send(void *context)
{
	struct desk *desk = context;

	return *desk->to_send ? *desk->to_send++ : -1;
}

static struct modem *open_modem(const struct mode *mode, const struct narrow_params *params,
				struct desk *desk)
{
	return mode->create(mode, params, &(struct sink){ desk, take, next_to_send });
}

static struct recording transmit(const struct mode *mode, const struct narrow_params *params,
				 const char *text)
{
	struct desk desk = { text };
	struct modem *modem = open_modem(mode, params, &desk);
	struct burst burst = { .horizon = INT64_MAX, .max = 100 * TEXT_RATE_HZ };

	burst.samples = xcalloc(burst.max, sizeof(float));
	mode->command(modem, MODEM_START);
	mode->command(modem, MODEM_FINISH);
	ck_assert(mode->transmit(modem, &burst) && burst.last);
	ck_assert_str_eq(desk.sent, text);
	mode->destroy(modem);
	return (struct recording){ burst.samples, burst.count };
}

static void expect_text(const struct mode *mode, const struct narrow_params *params,
			struct recording *recording, const char *text)
{
	char *received = narrow_decode(mode, params, recording);

	ck_assert_str_eq(received, text);
	free(received);
	free(recording->samples);
}

static struct recording record(struct narrow_path path, double snr_db, const char *text)
{
	struct recording recording = { 0 };

	path.snr_db = snr_db;
	narrow_record(&recording, &path, text, &(struct rng){ 1 });
	return recording;
}

static void add_tone(struct recording *recording, double hz, double amplitude)
{
	for (size_t i = 0; i < recording->count; i++)
		recording->samples[i] += (float)(amplitude * sin(2 * M_PI * hz * i / TEXT_RATE_HZ));
}

START_TEST(varicode_is_whole_and_unambiguous)
{
	ck_assert_uint_eq(varicode[' '], 1);
	ck_assert_uint_eq(varicode['e'], 3);
	ck_assert_uint_eq(varicode['Z'], 0x2ad);
	for (int c = 0; c < VARICODE_CHARACTERS; c++) {
		ck_assert_int_eq(varicode_decode(varicode[c]), c);
		ck_assert(varicode[c] & 1);
		for (unsigned int code = varicode[c]; code; code >>= 1)
			ck_assert(code & 3);
	}
}

START_TEST(every_character_comes_back)
{
	const struct mode *mode = _i ? &psk31_mode : &cw_mode;
	struct narrow_params params = narrow_defaults(mode);
	struct recording recording;
	char text[128] = "";

	params.wpm = 40;
	for (int c = '!'; c <= '~'; c++)
		if (_i || (mode->can_send(&params, c) && !islower(c) && !strchr("<>", c)))
			append(text, sizeof(text), "%c", c);
	ck_assert_uint_ge(strlen(text), 54);
	append(text, sizeof(text), _i ? "\n\nend" : " <SK> <SOS>");
	recording = transmit(mode, &params, text);
	expect_text(mode, NULL, &recording, text);
}

START_TEST(paris_takes_fifty_dots)
{
	struct recording one = transmit(&cw_mode, cw_mode.defaults, "PARIS ");
	struct recording two = transmit(&cw_mode, cw_mode.defaults, "paris paris ");

	ck_assert_uint_eq(two.count - one.count, 60 * TEXT_RATE_HZ / 20);
	free(one.samples);
	free(two.samples);
}

START_TEST(there_are_no_key_clicks)
{
	const struct mode *mode = targets[_i].mode;
	struct narrow_params params = narrow_defaults(mode);
	struct spectrum *spectrum = xcheck(spectrum_create(4096, TEXT_RATE_HZ, 0));
	double reach_hz = mode == &psk31_mode ? 100 : 300, outside;
	struct recording recording;

	params.wpm = 40;
	recording = transmit(mode, &params, "5555 HHHH PARIS");
	spectrum_feed(spectrum, recording.samples, recording.count);
	outside = spectrum_band(spectrum, 0, params.tuning.center_hz - reach_hz) +
		  spectrum_band(spectrum, params.tuning.center_hz + reach_hz, TEXT_RATE_HZ / 2.0);
	ck_assert_double_lt(outside / spectrum_band(spectrum, 0, TEXT_RATE_HZ / 2.0), 1e-5);
	ck_assert_float_lt(fabsf(recording.samples[recording.count - 1]), 1e-3F);
	spectrum_destroy(spectrum);
	free(recording.samples);
}

START_TEST(idles_until_told_and_aborts_at_once)
{
	const struct mode *mode = targets[_i].mode;
	struct desk desk = { "E" };
	struct modem *modem = open_modem(mode, mode->defaults, &desk);
	float samples[TEXT_RATE_HZ];
	struct burst burst = { .horizon = INT64_MAX, .samples = samples, .max = TEXT_RATE_HZ };

	ck_assert(!mode->transmit(modem, &burst));
	mode->command(modem, MODEM_START);
	for (int second = 0; second < 8; second++)
		ck_assert(mode->transmit(modem, &burst) && !burst.last);
	mode->command(modem, MODEM_ABORT);
	ck_assert(mode->transmit(modem, &burst) && burst.last && burst.count == 1);
	ck_assert(!mode->transmit(modem, &burst));
	mode->destroy(modem);
}

START_TEST(meets_its_target)
{
	ck_assert_double_lt(narrow_errors(&targets[_i], 20, &(struct rng){ 1 }),
			    _i == 2 ? 0.01 : 0.02);
}

START_TEST(finds_any_tone_and_speed_of_a_hand)
{
	struct rng rng = { _i };
	struct narrow_path path = { &cw_mode,
				    5,
				    rng_uniform(&rng, 200, 3500),
				    .wpm = 5 + 5 * _i,
				    .jitter = 0.2,
				    .restarts = _i % 2 };

	ck_assert_double_eq(narrow_errors(&path, 2 + _i / 2, &rng), 0);
}

START_TEST(prints_nothing_on_noise_silence_or_carriers)
{
	struct recording recording = { xcalloc(20 * TEXT_RATE_HZ, sizeof(float)),
				       20 * TEXT_RATE_HZ };
	const struct mode *mode = targets[_i % MODES].mode;

	noise_add(&(struct rng){ _i }, recording.samples + 2 * TEXT_RATE_HZ, 16 * TEXT_RATE_HZ,
		  0.1F);
	if (_i < MODES) {
		add_tone(&recording, 900, 0.3);
		add_tone(&recording, 1500, 0.03);
	}
	expect_text(mode, _i < MODES ? NULL : mode->defaults, &recording, "");
}

START_TEST(prints_nothing_on_crashes_of_static)
{
	struct recording recording = { xcalloc(20 * TEXT_RATE_HZ, sizeof(float)),
				       20 * TEXT_RATE_HZ };
	struct rng rng = { 1 };
	double crash = 0;

	for (size_t i = 0; i < recording.count; i++) {
		crash = rng_below(&rng, TEXT_RATE_HZ / 3) ? 0.99 * crash : rng_uniform(&rng, 0, 40);
		recording.samples[i] = (float)(0.01 * (1 + crash) * rng_gauss(&rng));
	}
	expect_text(targets[_i].mode, targets[_i].mode->defaults, &recording, "");
}

START_TEST(a_stronger_carrier_does_not_hide_the_signal)
{
	struct recording recording = record(targets[_i], 0, CALL);

	add_tone(&recording, targets[_i].hz + 200, 0.5);
	expect_text(targets[_i].mode, NULL, &recording, CALL);
}

START_TEST(morse_is_not_taken_for_psk31)
{
	struct recording recording = record(targets[0], 10, CALL " " CALL);

	expect_text(&psk31_mode, NULL, &recording, "");
}

/* Half the baud rate short of it, its bits are as pure, and all inverted. */
START_TEST(a_psk31_reply_just_out_of_reach_is_not_read_off_tune)
{
	struct narrow_path reply = targets[2];
	struct recording recording = record(reply, 8, CALL);
	struct narrow_params params = narrow_defaults(&psk31_mode);

	params.tuning.center_hz = reply.hz;
	reply.hz += (_i % 2 ? 1 : -1) * (32 + 3 * _i);
	reply.snr_db = 2;
	narrow_record(&recording, &reply, " N0CALL DE W1AW", &(struct rng){ 2 });
	expect_text(&psk31_mode, &params, &recording, CALL " N0CALL DE W1AW");
}

START_TEST(psk31_that_is_cut_off_ends_in_no_false_letter)
{
	static const char text[] = "CQ DE W1AW W1AW";
	struct narrow_params params = narrow_defaults(&psk31_mode);
	struct recording recording = transmit(&psk31_mode, &params, text);
	char *received;

	recording.count = 4 * TEXT_RATE_HZ + (size_t)_i * TEXT_RATE_HZ / 25;
	received = narrow_decode(&psk31_mode, &params, &recording);
	ck_assert_uint_ge(strlen(received), 8);
	ck_assert_msg(!strncmp(received, text, strlen(received)), "'%s'", received);
	free(received);
	free(recording.samples);
}

START_TEST(follows_a_contact_on_two_tones)
{
	struct narrow_path reply = targets[_i];
	struct recording recording = record(targets[_i], 10, CALL);

	reply.hz += 170;
	reply.snr_db = 10;
	reply.wpm = 32;
	narrow_record(&recording, &reply, "N0CALL DE W1AW", &(struct rng){ 2 });
	expect_text(reply.mode, NULL, &recording, CALL "\nN0CALL DE W1AW");
}

START_TEST(afc_pulls_in_and_follows_drift)
{
	struct narrow_path path = targets[_i];
	struct narrow_params params = narrow_defaults(path.mode);
	struct recording recording;

	params.tuning.center_hz = path.hz - 20;
	path.drift_hz_s = path.mode == &ccw_mode ? 0.3 : 2;
	path.clock_ppm = 1000;
	recording = record(path, 0, CALL " " CALL);
	expect_text(path.mode, &params, &recording, CALL " " CALL);
}

START_TEST(pauses_anywhere_change_nothing)
{
	const struct mode *mode = targets[_i].mode;
	struct recording recording = record(targets[_i], 10, CALL);
	struct narrow_params params = narrow_defaults(mode);
	struct desk desk = { "" };
	struct rng rng = { 3 };
	struct modem *modem;

	params.tuning.search = SEARCH_CENTER;
	modem = open_modem(mode, &params, &desk);
	for (size_t at = 0, piece; at < recording.count; at += piece) {
		piece = 1 + rng_below(&rng, 2 * TEXT_RATE_HZ);
		piece = MIN(piece, recording.count - at);
		mode->receive(modem, recording.samples + at, piece);
		mode->flush(modem);
	}
	ck_assert_str_eq(desk.received, CALL);
	mode->finish(modem);
	ck_assert_str_eq(desk.received, CALL);
	mode->destroy(modem);
	free(recording.samples);
}

START_TEST(status_tells_tone_speed_and_snr)
{
	const struct mode *mode = targets[_i].mode;
	struct recording recording = record(targets[_i], 0, CALL " " CALL);
	struct narrow_params params = narrow_defaults(mode);
	struct desk desk = { "" };
	struct modem_status status;
	struct modem *modem = open_modem(mode, &params, &desk);

	params.tuning.center_hz = targets[_i].hz + 10;
	mode->configure(modem, &params);
	mode->receive(modem, recording.samples, recording.count * 2 / 3);
	mode->status(modem, &status);
	ck_assert(status.signal);
	ck_assert_double_eq_tol(status.center_hz, targets[_i].hz, 1);
	ck_assert_double_eq_tol(status.speed, ((double[]){ 20, 12, 31.25 })[_i], 1.5);
	ck_assert_double_eq_tol(status.snr_db, 0, 3);
	mode->destroy(modem);
	free(recording.samples);
}

START_TEST(psk31_bears_a_clock_that_is_one_percent_off)
{
	struct narrow_path path = { &psk31_mode, -8, 1500, .clock_ppm = _i ? 10000 : -10000 };
	struct rng rng = { 1 };

	ck_assert_double_eq(narrow_errors(&path, 20, &rng), 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, psk31_bears_a_clock_that_is_one_percent_off, 0, 2);
	tcase_add_test(tests, varicode_is_whole_and_unambiguous);
	tcase_add_loop_test(tests, every_character_comes_back, 0, 2);
	tcase_add_test(tests, paris_takes_fifty_dots);
	tcase_add_loop_test(tests, there_are_no_key_clicks, 0, MODES);
	tcase_add_loop_test(tests, idles_until_told_and_aborts_at_once, 0, MODES);
	tcase_add_loop_test(tests, meets_its_target, 0, MODES);
	tcase_add_loop_test(tests, finds_any_tone_and_speed_of_a_hand, 0, 8);
	tcase_add_loop_test(tests, prints_nothing_on_noise_silence_or_carriers, 0, 2 * MODES);
	tcase_add_loop_test(tests, prints_nothing_on_crashes_of_static, 0, MODES);
	tcase_add_loop_test(tests, a_stronger_carrier_does_not_hide_the_signal, 0, MODES);
	tcase_add_test(tests, morse_is_not_taken_for_psk31);
	tcase_add_loop_test(tests, a_psk31_reply_just_out_of_reach_is_not_read_off_tune, 0, 4);
	tcase_add_loop_test(tests, psk31_that_is_cut_off_ends_in_no_false_letter, 0, 12);
	tcase_add_loop_test(tests, follows_a_contact_on_two_tones, 0, MODES);
	tcase_add_loop_test(tests, afc_pulls_in_and_follows_drift, 0, MODES);
	tcase_add_loop_test(tests, pauses_anywhere_change_nothing, 0, MODES);
	tcase_add_loop_test(tests, status_tells_tone_speed_and_snr, 0, MODES);
}
