// SPDX-License-Identifier: GPL-2.0-or-later
/* The core on a board that can lose output, or whose PTT must be asked for. */
#include <stdlib.h>

#include "support/desk_card.h"
#include "unit/unit.h"

#define BUFFER_MS 100

static struct desk_card *card;

static void setup(void)
{
	card = desk_card_create("A");
	fxb_card_set_latency(&card->core, BUFFER_MS, 10);
}

static void teardown(void)
{
	free(card);
}

static void pass(int ms)
{
	while (ms--)
		desk_step(card, NULL);
}

static void lose_output(void)
{
	fxb_card_set_output_lost(&card->core, true);
	pass(5);
	fxb_card_set_output_lost(&card->core, false);
}

/* The milliseconds until this many frames have been reported. */
static int until_done(unsigned int frames)
{
	int ms = 0;

	for (; card->count[FXB_MSG_TX_DONE] < frames; ms++)
		desk_step(card, NULL);
	return ms;
}

/* From PTT to the report, with nothing amiss. */
static int frame_ms(void)
{
	int ms;

	desk_send_frame(card, 0, 50);
	desk_until_ptt(card, true, 1000);
	ms = until_done(1);
	teardown();
	setup();
	return ms;
}

/* In the preamble, in the data, and when its last bits are still in the board's buffer. */
START_TEST(a_gap_anywhere_in_a_frame_fails_it)
{
	int at_ms[] = { 10, 400, frame_ms() - BUFFER_MS / 2 };

	desk_send_frame(card, 0, 50);
	desk_until_ptt(card, true, 1000);
	pass(at_ms[_i]);
	lose_output();
	until_done(1);
	ck_assert_uint_eq(card->done[0].status, FXB_ERR_GAP);
	ck_assert(!card->ptt);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_TX_UNDERRUNS), 1);
}
END_TEST

START_TEST(frames_behind_a_gap_are_still_sent)
{
	desk_send_frame(card, 0, 200);
	desk_send_frame(card, 1, 50);
	pass(600);
	lose_output();
	until_done(2);
	ck_assert_uint_eq(card->done[0].status, FXB_ERR_GAP);
	ck_assert_uint_eq(card->done[1].status, FXB_OK);
}
END_TEST

START_TEST(a_gap_in_silence_harms_nothing)
{
	fxb_card_set_output_lost(&card->core, true);
	desk_send_frame(card, 0, 50);
	ck_assert_int_eq(desk_until_ptt(card, true, 1000), -1);
	fxb_card_set_output_lost(&card->core, false);
	until_done(1);
	ck_assert_uint_eq(card->done[0].status, FXB_OK);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_TX_UNDERRUNS), 0);
}
END_TEST

/* Sends audio for @ms. Was any of it reported lost? */
static bool audio_has_gap(int ms)
{
	static const int16_t samples[FXB_AUDIO_BLOCK] = { 1000 };
	bool gap = false;

	while (ms--) {
		unsigned int before = card->count[FXB_MSG_RX_AUDIO];

		desk_send_audio(card, 0, samples, FXB_AUDIO_BLOCK, FXB_AUDIO_APPEND);
		desk_step(card, NULL);
		if (card->count[FXB_MSG_RX_AUDIO] != before)
			gap |= fxb_le16(card->last[FXB_MSG_RX_AUDIO].audio.flags) & FXB_AUDIO_GAP;
	}
	return gap;
}

START_TEST(a_gap_in_audio_is_flagged)
{
	ck_assert(!audio_has_gap(500));
	fxb_card_set_output_lost(&card->core, true);
	fxb_card_set_output_lost(&card->core, false);
	ck_assert(audio_has_gap(100));
	ck_assert(!audio_has_gap(500));
}
END_TEST

START_TEST(audio_that_a_slow_radio_missed_is_flagged)
{
	fxb_card_set_keying(&card->core, FXB_KEYING_UNCONFIRMED);
	ck_assert(!audio_has_gap(140));
	ck_assert(audio_has_gap(200));
}
END_TEST

START_TEST(the_preamble_counts_from_the_radios_answer)
{
	int usual_ms = frame_ms();

	fxb_card_set_keying(&card->core, FXB_KEYING_UNCONFIRMED);
	desk_send_frame(card, 0, 50);
	pass(2000);
	ck_assert(card->ptt);
	ck_assert_uint_eq(card->count[FXB_MSG_TX_DONE], 0);

	fxb_card_set_keying(&card->core, FXB_KEYING_CONFIRMED);
	ck_assert_int_ge(until_done(1), usual_ms - 10);
	ck_assert_uint_eq(card->done[0].status, FXB_OK);
}
END_TEST

START_TEST(a_line_that_drops_fails_the_frame)
{
	static const enum fxb_keying faults[] = { FXB_KEYING_UNCONFIRMED, FXB_KEYING_LOST };

	desk_send_frame(card, 0, 200);
	pass(600);
	fxb_card_set_keying(&card->core, faults[_i]);
	until_done(1);
	ck_assert_uint_eq(card->done[0].status, FXB_ERR_NO_PTT);
	ck_assert(!card->ptt);
}
END_TEST

/* Its last answer comes between two frames, and is then 3 s old. */
static void send_two_to_a_silent_radio(void)
{
	desk_send_frame(card, 0, 50);
	desk_send_frame(card, 1, 50);
	until_done(1);
	for (uint32_t ms = 1; ms <= 3000; ms++) {
		fxb_card_set_unproven(&card->core, ms);
		pass(1);
	}
	ck_assert(!card->ptt);
	ck_assert(fxb_card_flags(&card->core) & FXB_STATE_PTT);
	ck_assert_uint_eq(card->count[FXB_MSG_TX_DONE], 1);
}

START_TEST(a_frame_is_sent_only_if_the_radio_answers_after_it)
{
	send_two_to_a_silent_radio();
	fxb_card_set_keying(&card->core, _i ? FXB_KEYING_LOST : FXB_KEYING_UNCONFIRMED);
	for (int ms = 0; ms < 100; ms++) {
		fxb_card_set_unproven(&card->core, 0);
		pass(1);
	}
	ck_assert_uint_eq(card->count[FXB_MSG_TX_DONE], 2);
	ck_assert_uint_eq(card->done[0].status, FXB_OK);
	ck_assert_uint_eq(card->done[1].status, _i ? FXB_ERR_NO_PTT : FXB_OK);
	ck_assert(!(fxb_card_flags(&card->core) & FXB_STATE_PTT));
}
END_TEST

/* Or the next user of the card would be given its report. */
START_TEST(an_abort_ends_a_frame_that_awaits_the_radio)
{
	const union fxb_message abort = { .header =
						  fxb_header(FXB_CMD_ABORT, sizeof(abort.header)) };

	send_two_to_a_silent_radio();
	fxb_card_command(&card->core, &abort);
	ck_assert_uint_eq(card->count[FXB_MSG_TX_DONE], 2);
	ck_assert_uint_eq(card->done[1].status, FXB_ERR_ABORTED);
}
END_TEST

START_TEST(a_listener_never_keys)
{
	static const int16_t samples[FXB_AUDIO_BLOCK] = { 1000 };

	fxb_card_set_keying(&card->core, FXB_KEYING_NONE);
	desk_send_frame(card, 0, 50);
	desk_send_audio(card, 0, samples, FXB_AUDIO_BLOCK, FXB_AUDIO_APPEND);
	ck_assert_int_eq(desk_until_ptt(card, true, 1000), -1);
	ck_assert_uint_eq(card->done[0].status, FXB_ERR_NO_PTT);
	ck_assert_uint_eq(card->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_NO_PTT);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, teardown);
	tcase_add_loop_test(tests, a_gap_anywhere_in_a_frame_fails_it, 0, 3);
	tcase_add_test(tests, frames_behind_a_gap_are_still_sent);
	tcase_add_test(tests, a_gap_in_silence_harms_nothing);
	tcase_add_test(tests, a_gap_in_audio_is_flagged);
	tcase_add_test(tests, audio_that_a_slow_radio_missed_is_flagged);
	tcase_add_test(tests, the_preamble_counts_from_the_radios_answer);
	tcase_add_loop_test(tests, a_line_that_drops_fails_the_frame, 0, 2);
	tcase_add_loop_test(tests, a_frame_is_sent_only_if_the_radio_answers_after_it, 0, 2);
	tcase_add_test(tests, an_abort_ends_a_frame_that_awaits_the_radio);
	tcase_add_test(tests, a_listener_never_keys);
}
