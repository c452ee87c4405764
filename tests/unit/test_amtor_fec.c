// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/ccir476.h"
#include "support/fsk_signal.h"
#include "support/score.h"
#include "support/slip_trial.h"
#include "unit/unit.h"

/* As they go on the air. */
#define RQ "YBBYYBB"
#define ALPHA "BBBBYYY"
#define H "BYYBYBB"
#define E "YBBYBYB"
#define L "BYBYYBB"
#define O "BYYYBBB"
#define GONE "-------"

#define TEXT "CQ CQ DE N0CALL 599 73\nPSE K"

static void expect_slots(const char *slots, const char *text)
{
	struct fsk_signal signal = { 2125, 2295, AMTOR_BAUD };
	struct typist typist;

	for (int i = 0; i < 8; i++)
		fsk_add_bits(&signal, RQ ALPHA);
	fsk_add_bits(&signal, slots);
	for (int i = 0; i < 4; i++)
		fsk_add_bits(&signal, RQ ALPHA);
	sound_pass(&signal.sound, &(struct hf_path){ 5 }, 1);
	typist = sound_read(&signal.sound, &amtor_fec_mode, amtor_fec_mode.defaults);
	ck_assert_str_eq(typist.received, text);
	typist_free(&typist);
	free(signal.sound.samples);
}

START_TEST(the_alphabet_is_every_word_with_four_marks)
{
	bool seen[WORD_MASK + 1] = { 0 };

	for (int symbol = 0; symbol < SYMBOLS; symbol++) {
		ck_assert_int_eq(__builtin_popcount(ccir476_words[symbol]), WORD_MARKS);
		ck_assert(!seen[ccir476_words[symbol]]);
		seen[ccir476_words[symbol]] = true;
	}
}
END_TEST

START_TEST(either_copy_will_do_and_so_will_half_of_each)
{
	expect_slots(H ALPHA E ALPHA L H L E O L RQ L RQ O, "HELLO");
	expect_slots(GONE ALPHA E ALPHA L H L GONE O L RQ L RQ O, "HELLO");
	expect_slots("BYY----" ALPHA E ALPHA L "---BYBB" L E O L RQ L RQ O, "HELLO");
	expect_slots(H ALPHA GONE ALPHA L H L GONE O L RQ L RQ O, "H*LLO");
}
END_TEST

START_TEST(it_joins_in_mid_message_even_off_speed)
{
	static const double ppm[] = { 0, 5000, -7000, 15000 };
	struct fsk_params params = fsk_defaults(&amtor_fec_mode);
	size_t missed = 3 * TEXT_RATE_HZ + 331 * _i;
	struct rng rng = { _i };
	char *text = random_groups(&rng, 14);
	struct sound sound = { 0 }, late;
	struct typist typist;

	params.tuning.center_hz = 1000;
	sound_add_text(&sound, &amtor_fec_mode, &params, text);
	sound_pass(&sound, &(struct hf_path){ -2, .sender_ppm = ppm[_i] }, 1);
	late = (struct sound){ sound.samples + missed, sound.count - missed };
	typist = sound_read(&late, &amtor_fec_mode, &params);
	ck_assert_msg(strstr(typist.received, text + 5), "got %s", typist.received);
	typist_free(&typist);
	free(sound.samples);
	free(text);
}
END_TEST

START_TEST(dropped_samples_cost_only_a_few_characters)
{
	size_t at = 8 * TEXT_RATE_HZ, dropped = 150 + 170 * _i;
	struct rng rng = { _i };
	char *text = random_groups(&rng, 16);
	struct sound sound = { 0 };

	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, text);
	sound.count -= dropped;
	memmove(sound.samples + at, sound.samples + at + dropped,
		(sound.count - at) * sizeof(float));
	sound_pass(&sound, &(struct hf_path){ 0 }, 1);
	ck_assert_double_le(sound_errors(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, text) *
				    strlen(text),
			    6);
	free(text);
}
END_TEST

START_TEST(a_slip_of_any_length_and_place_is_marked)
{
	struct slip_trial trial = { _i / SLIP_UNITS, _i % SLIP_UNITS, 20 };

	for (trial.seed = 0; trial.seed < 20; trial.seed++)
		ck_assert_msg(slip_trial_run(&trial) != SLIP_UNMARKED, "%s", trial.account);
}
END_TEST

/* Noise too long for repeats to match across it, and silence with one weak repeat after it. */
START_TEST(a_hole_is_never_read_as_text)
{
	struct slip_trial trials[] = { { SLIP_NOISE, SLIP_WORDS, 20, 60 },
				       { SLIP_NOISE, SLIP_PAIRS, 20, 4 },
				       { SLIP_SILENCE, SLIP_PAIRS, -5, 50 } };

	ck_assert_msg(slip_trial_run(&trials[_i]) == SLIP_MARKED, "%s", trials[_i].account);
}
END_TEST

static const char buoy[] = "BUOY ADRIFT IN 54-43.5N 007-15.1E RADIUS 1500 M";

static void expect_buoy_or_mark(struct sound *sound, double snr_db, struct rng *rng)
{
	struct typist typist;

	sound_pass(sound, &(struct hf_path){ snr_db }, rng_u32(rng));
	typist = sound_read(sound, &amtor_fec_mode, amtor_fec_mode.defaults);
	ck_assert_msg(strstr(typist.received, buoy) || strchr(typist.received, '*'), "%s",
		      typist.received);
	typist_free(&typist);
	free(sound->samples);
}

/* The signal goes for about as long as lies between a word's copies, and the noise stays. */
START_TEST(a_dropout_is_not_guessed_at)
{
	static const double snrs_db[] = { 60, 20, 10, 3 };
	struct rng rng = { (uint64_t)_i };
	size_t length = (300 + rng_below(&rng, 200)) * TEXT_RATE_HZ / 1000, at;
	struct sound sound = { 0 };

	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, buoy);
	at = sound.count - 2 * TEXT_RATE_HZ - rng_below(&rng, 6 * TEXT_RATE_HZ);
	memset(sound.samples + at, 0, length * sizeof(*sound.samples));
	expect_buoy_or_mark(&sound, snrs_db[_i % 4], &rng);
}
END_TEST

/* Each is too short to show an edge, and they are as far apart as a word's copies. */
START_TEST(two_short_dropouts_are_not_guessed_at)
{
	static const double snrs_db[] = { 20, 10, 3 };
	struct rng rng = { (uint64_t)_i };
	size_t length = (20 + rng_below(&rng, 50)) * TEXT_RATE_HZ / 1000, at;
	struct sound sound = { 0 };

	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, buoy);
	at = sound.count - 3 * TEXT_RATE_HZ - rng_below(&rng, 5 * TEXT_RATE_HZ);
	memset(sound.samples + at, 0, length * sizeof(*sound.samples));
	memset(sound.samples + at + 350 * TEXT_RATE_HZ / 1000, 0, length * sizeof(*sound.samples));
	if (_i % 2) /* and an earlier one does not make it pass for a fading path */
		memset(sound.samples + at - TEXT_RATE_HZ, 0,
		       TEXT_RATE_HZ / 5 * sizeof(*sound.samples));
	expect_buoy_or_mark(&sound, snrs_db[_i % 3], &rng);
}
END_TEST

/* Its edges give it away, though the signal is weak, or is fading as well. */
START_TEST(a_dropout_is_marked_on_any_path)
{
	struct slip_trial trials[] = { { .snr_db = -5 }, { .snr_db = 20, .fading = FADING_POOR } };
	struct slip_trial *trial = &trials[_i];

	for (; trial->seed < 30; trial->seed++)
		ck_assert_msg(slip_trial_dropout(trial) != SLIP_UNMARKED, "%s", trial->account);
}
END_TEST

/* Marking each doubtful word would give more than half as many errors again. */
START_TEST(a_fade_is_worth_a_guess)
{
	struct rng rng = { 1 };
	char *text = random_groups(&rng, 500);
	struct sound sound = { 0 };
	struct typist typist;
	size_t marks = 0;

	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, text);
	sound_pass(&sound, &(struct hf_path){ -3, FADING_POOR }, 1);
	typist = sound_read(&sound, &amtor_fec_mode, amtor_fec_mode.defaults);
	for (const char *c = typist.received; *c; c++)
		marks += *c == '*';
	ck_assert_uint_le(marks, 5);
	ck_assert_double_lt(character_error_rate(text, typist.received), 0.01);
	typist_free(&typist);
	free(sound.samples);
	free(text);
}
END_TEST

START_TEST(copies_that_differ_are_not_guessed_at)
{
	/* A shift may have gone in the cut, so LLO could as well be ))9. */
	expect_slots(H ALPHA E ALPHA L H L O O L RQ L RQ O, "H****");
}
END_TEST

/* Nothing in the signal shows that one 0 has gone, so only the host can tell. */
START_TEST(a_gap_that_the_host_knows_of_is_marked)
{
	size_t pair = 2 * WORD_BITS * TEXT_RATE_HZ / AMTOR_BAUD, at = 27 * pair;
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	struct modem *modem =
		amtor_fec_mode.create(&amtor_fec_mode, amtor_fec_mode.defaults, &sink);
	struct sound sound = { 0 };

	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, "IN 10000000 M");
	amtor_fec_mode.receive(modem, sound.samples, at);
	if (_i)
		amtor_fec_mode.gap(modem);
	amtor_fec_mode.receive(modem, sound.samples + at + pair, sound.count - at - pair);
	amtor_fec_mode.flush(modem);
	ck_assert_msg(strstr(typist.received, _i ? "IN 1*" : "IN 1000000 M"), "got %s",
		      typist.received);
	amtor_fec_mode.destroy(modem);
	typist_free(&typist);
	free(sound.samples);
}
END_TEST

START_TEST(selective_traffic_is_for_its_station_and_for_monitors)
{
	static const char *const cases[][2] = { { "GPLX", "\n" TEXT },
						{ "", "\n" TEXT },
						{ "GPLY", "" } };
	struct fsk_params params = fsk_defaults(&amtor_fec_mode);
	struct sound sound = { 0 };
	struct typist typist;

	ck_assert(selcall_parse("G3PLX", params.peer_selcall));
	sound_add_text(&sound, &amtor_fec_mode, &params, TEXT);
	sound_pass(&sound, &(struct hf_path){ 0 }, 1);

	append(params.own_selcall, sizeof(params.own_selcall), "%s", cases[_i][0]);
	typist = sound_read(&sound, &amtor_fec_mode, &params);
	ck_assert_str_eq(typist.received, cases[_i][1]);
	ck_assert_str_eq(typist.news, "selective call to GPLX\n");
	typist_free(&typist);
	free(sound.samples);
}
END_TEST

START_TEST(all_printable_ascii_passes_and_stays_readable_without)
{
	struct fsk_params params = fsk_defaults(&amtor_fec_mode);
	struct sound sound = { 0 };
	struct rng rng = { 1 };
	char text[96] = "";

	for (int i = 0; i < 95; i++) {
		uint32_t other = rng_below(&rng, i + 1);

		text[i] = text[other];
		text[other] = (char)(' ' + i);
	}
	params.full_ascii = true;
	sound_add_text(&sound, &amtor_fec_mode, &params, text);
	ck_assert(sound_errors(&sound, &amtor_fec_mode, &params, text) == 0);

	sound_add_text(&sound, &amtor_fec_mode, &params, "Hello, World [1]");
	params.full_ascii = false;
	ck_assert(sound_errors(&sound, &amtor_fec_mode, &params, "HELLO, WORLD (1)") == 0);
}
END_TEST

START_TEST(selcalls_follow_the_custom)
{
	static const char *const cases[][2] = {
		{ "W1XY", "WWXY" },	{ "AB1X", "AABX" },   { "g3plx", "GPLX" },
		{ "HB9AK", "HBAK" },	{ "KA1XYZ", "KXYZ" }, { "DL/G3PLX/P", "GPLX" },
		{ "N0CALL-7", "NALL" }, { "abcd", "ABCD" },
	};
	char selcall[SELCALL_LENGTH + 1];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ck_assert(selcall_parse(cases[i][0], selcall));
		ck_assert_str_eq(selcall, cases[i][1]);
	}
	ck_assert(!selcall_parse("", selcall) && !selcall_parse("ABC", selcall));
	ck_assert(!selcall_parse("1234", selcall) && !selcall_parse("G3 PLX", selcall));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, the_alphabet_is_every_word_with_four_marks);
	tcase_add_test(tests, either_copy_will_do_and_so_will_half_of_each);
	tcase_add_loop_test(tests, it_joins_in_mid_message_even_off_speed, 0, 4);
	tcase_add_loop_test(tests, dropped_samples_cost_only_a_few_characters, 0, 4);
	tcase_add_loop_test(tests, a_slip_of_any_length_and_place_is_marked, 0,
			    SLIP_KINDS * SLIP_UNITS);
	tcase_add_loop_test(tests, a_hole_is_never_read_as_text, 0, 3);
	tcase_add_loop_test(tests, a_dropout_is_not_guessed_at, 0, 100);
	tcase_add_loop_test(tests, two_short_dropouts_are_not_guessed_at, 0, 60);
	tcase_add_loop_test(tests, a_dropout_is_marked_on_any_path, 0, 2);
	tcase_add_test(tests, a_fade_is_worth_a_guess);
	tcase_add_test(tests, copies_that_differ_are_not_guessed_at);
	tcase_add_loop_test(tests, a_gap_that_the_host_knows_of_is_marked, 0, 2);
	tcase_add_loop_test(tests, selective_traffic_is_for_its_station_and_for_monitors, 0, 3);
	tcase_add_test(tests, all_printable_ascii_passes_and_stays_readable_without);
	tcase_add_test(tests, selcalls_follow_the_custom);
}
