// SPDX-License-Identifier: GPL-2.0-or-later
/* The link layer frame by frame. We are US; the test plays THEM. */
#include <stdio.h>
#include <string.h>

#include "support/link_user.h"
#include "unit/unit.h"

#define HEAR(...) hear_frame(station, "THEM>US", (struct frame){ __VA_ARGS__ })
#define COMMAND(kind, ...) HEAR(.type = FRAME_##kind, __VA_ARGS__)
#define RESPONSE(kind, ...) HEAR(.type = FRAME_##kind, .role = FRAME_RESPONSE, __VA_ARGS__)
#define DATA(text, ...) \
	COMMAND(I, .pid = PID_TEXT, .info = (const uint8_t *)(text), .info_size = 1, __VA_ARGS__)
#define SENDS(text) ck_assert_str_eq(transmitted(station), text)

#define SABM "US>THEM:(SABM cmd, p=1)\n"
#define UA "US>THEM:(UA res, f=1)\n"
#define DM "US>THEM:(DM res, f=1)\n"
#define DISC "US>THEM:(DISC cmd, p=1)\n"
#define POLL "US>THEM:(RR cmd, n(r)=0, p=1)\n"
#define STATUS(kind, nr, f) "US>THEM:(" #kind " res, n(r)=" #nr ", f=" #f ")\n"
#define INFO(ns, p, text) "US>THEM:(I cmd, n(s)=" #ns ", n(r)=0, p=" #p ", pid=0xf0)" text "\n"

static struct station *station;
static struct link_user user;

static void set_up(void)
{
	station = plain_station();
	link_user_listen(&user, station, "US");
}

static void tear_down(void)
{
	station_free(station);
	buffer_release(&user.received);
}

static void be_called(void)
{
	COMMAND(SABM, .poll = true);
	SENDS(UA);
}

static void write_each(const char *letters)
{
	for (; *letters; letters++)
		ck_assert(link_write(user.link, PID_TEXT, letters, 1));
}

static unsigned int ms_until_it_sends(void)
{
	unsigned int waited_ms = 0;

	for (; station_idle(station) && waited_ms < 1000000; waited_ms += CHANNEL_STEP_MS)
		station_advance(station, CHANNEL_STEP_MS);
	return waited_ms;
}

START_TEST(an_unanswered_call_is_repeated_and_then_given_up)
{
	link_user_connect(&user, station, "US>THEM");
	for (int i = 0; i <= 10; i++) {
		SENDS(SABM);
		ck_assert_uint_ge(ms_until_it_sends(), 3000);
	}
	SENDS("");
	ck_assert_int_eq(user.reason, LINK_END_TIMEOUT);
	ck_assert_uint_eq(station_links(station)->link_count, 0);
}
END_TEST

START_TEST(a_busy_station_refuses)
{
	link_user_connect(&user, station, "US>THEM");
	SENDS(SABM);
	RESPONSE(DM, .poll = true);
	ck_assert_int_eq(user.reason, LINK_END_REFUSED);

	be_called();
	hear_frame(station, "OTHER>US", (struct frame){ .type = FRAME_SABM, .poll = true });
	SENDS("US>OTHER:(DM res, f=1)\n");
}
END_TEST

START_TEST(a_version_2_2_caller_is_made_to_fall_back)
{
	COMMAND(SABME, .poll = true);
	SENDS(DM);
	ck_assert_uint_eq(user.connections, 0);
	be_called();
	ck_assert_uint_eq(user.connections, 1);
}
END_TEST

START_TEST(with_no_link_only_polls_for_our_own_call_are_answered)
{
	COMMAND(RR, .poll = true);
	COMMAND(DISC, .poll = true);
	SENDS(DM DM);
	DATA("a");
	RESPONSE(RR, .poll = true);
	RESPONSE(DM, .poll = true);
	hear_frame(station, "THEM>US-1", (struct frame){ .type = FRAME_SABM, .poll = true });
	SENDS("");
}
END_TEST

START_TEST(a_call_through_digipeaters_is_answered_once_it_has_passed_them_all)
{
	hear_frame(station, "THEM>US,A*,B", (struct frame){ .type = FRAME_SABM, .poll = true });
	SENDS("");
	hear_frame(station, "THEM>US,A,B*", (struct frame){ .type = FRAME_SABM, .poll = true });
	SENDS("US>THEM,B,A:(UA res, f=1)\n");
	write_each("a");
	transmitted(station);
	ck_assert_uint_eq(ms_until_it_sends(), 5 * 3000);
}
END_TEST

START_TEST(the_window_is_kept_and_a_reject_rewinds)
{
	be_called();
	write_each("abcdef");
	SENDS(INFO(0, 0, "a") INFO(1, 0, "b") INFO(2, 0, "c") INFO(3, 1, "d"));
	RESPONSE(REJ, .nr = 2, .poll = true);
	SENDS(INFO(2, 0, "c") INFO(3, 0, "d") INFO(4, 0, "e") INFO(5, 1, "f"));
	ck_assert_uint_eq(user.link->queued, 4);
}
END_TEST

START_TEST(the_answer_to_a_full_window_shows_a_loss_at_once)
{
	be_called();
	write_each("abcde");
	transmitted(station);
	RESPONSE(RR, .nr = 1);
	SENDS(INFO(4, 1, "e"));
	RESPONSE(RR, .nr = 4, .poll = true);
	SENDS("");
	RESPONSE(RR, .nr = 4, .poll = true);
	SENDS(INFO(4, 0, "e"));
}
END_TEST

START_TEST(a_gap_is_rejected_once)
{
	be_called();
	DATA("a", .ns = 0);
	DATA("c", .ns = 2);
	SENDS(STATUS(REJ, 1, 0));
	DATA("d", .ns = 3);
	SENDS("");
	DATA("b", .ns = 1, .poll = true);
	SENDS(STATUS(RR, 2, 1));
	ck_assert_uint_eq(user.received.size, 2);
	ck_assert_mem_eq(user.received.data, "ab", 2);
}
END_TEST

START_TEST(three_frames_back_to_back_get_one_answer_after_the_last)
{
	be_called();
	station_set_channel(station, true, false);
	for (int i = 0; i < 3; i++) {
		wait_ms(station, 2000);
		DATA("a", .ns = i);
		SENDS("");
	}
	station_set_channel(station, false, false);
	SENDS(STATUS(RR, 3, 0));
}
END_TEST

START_TEST(data_carries_the_acknowledgement)
{
	be_called();
	DATA("a");
	write_each("b");
	SENDS("US>THEM:(I cmd, n(s)=0, n(r)=1, p=0, pid=0xf0)b\n");
}
END_TEST

START_TEST(a_busy_peer_is_polled_for_as_long_as_it_answers)
{
	be_called();
	RESPONSE(RNR);
	write_each("a");
	for (int i = 0; i < 50; i++) {
		ms_until_it_sends();
		SENDS(POLL);
		RESPONSE(RNR, .poll = true);
	}
	RESPONSE(RR);
	SENDS(INFO(0, 0, "a"));
}
END_TEST

START_TEST(while_we_are_busy_data_is_refused_and_then_asked_for)
{
	be_called();
	link_set_busy(user.link, true);
	SENDS(STATUS(RNR, 0, 0));
	DATA("a", .poll = true);
	SENDS(STATUS(RNR, 0, 1));
	ck_assert_uint_eq(user.received.size, 0);
	link_set_busy(user.link, false);
	SENDS(STATUS(REJ, 0, 0));
}
END_TEST

START_TEST(t1_starts_when_the_frame_has_left_and_waits_out_a_busy_channel)
{
	const struct outgoing *frame;

	link_user_connect(&user, station, "US>THEM");
	frame = station_next_frame(station);
	wait_ms(station, 100000);
	station_frame_left(station, frame->id, true);

	station_set_channel(station, true, false);
	wait_ms(station, 32000);
	station_set_channel(station, false, false);
	ck_assert_uint_eq(ms_until_it_sends(), 2000);
}
END_TEST

START_TEST(a_stuck_carrier_does_not_hold_a_dead_link_for_ever)
{
	link_user_connect(&user, station, "US>THEM");
	station_set_channel(station, true, false);
	for (int minute = 0; minute < 60; minute++) {
		wait_ms(station, 60000);
		transmitted(station);
	}
	ck_assert_int_eq(user.reason, LINK_END_TIMEOUT);
}
END_TEST

START_TEST(t1_follows_the_round_trip)
{
	const unsigned int round_trip_ms = _i ? 15000 : 500;
	unsigned int needless_polls = 0;

	be_called();
	for (int i = 1; i <= 40; i++) {
		write_each("abcd");
		transmitted(station);
		wait_ms(station, round_trip_ms);
		needless_polls += i > 20 && !station_idle(station);
		RESPONSE(RR, .nr = 4 * i % FRAME_MODULUS, .poll = true);
	}
	ck_assert_uint_eq(needless_polls, 0);
	write_each("abcd");
	transmitted(station);
	ck_assert_uint_le(ms_until_it_sends(), round_trip_ms + 2000);
}
END_TEST

START_TEST(an_idle_link_is_checked_and_a_dead_one_ended)
{
	be_called();
	ck_assert_uint_eq(ms_until_it_sends(), 300000);
	SENDS(POLL);
	RESPONSE(RR, .poll = true);
	ck_assert_uint_eq(ms_until_it_sends(), 300000);
	for (int i = 0; i <= 10; i++) {
		SENDS(POLL);
		ms_until_it_sends();
	}
	SENDS("US>THEM:(DM res, f=0)\n");
	ck_assert_int_eq(user.reason, LINK_END_TIMEOUT);
}
END_TEST

START_TEST(a_path_that_passes_polls_but_no_data_is_given_up)
{
	be_called();
	write_each("a");
	for (int i = 0; i < 100 && strcmp(transmitted(station), DISC) != 0; i++) {
		ms_until_it_sends();
		SENDS(POLL);
		RESPONSE(RR, .poll = true);
	}
	RESPONSE(UA, .poll = true);
	ck_assert_int_eq(user.reason, LINK_END_TIMEOUT);
	ck_assert_uint_eq(user.undelivered, 1);
}
END_TEST

START_TEST(a_repeated_sabm_loses_nothing_but_a_later_one_is_reported)
{
	be_called();
	write_each("a");
	SENDS(INFO(0, 0, "a"));
	COMMAND(SABM, .poll = true);
	SENDS(UA INFO(0, 0, "a"));
	ck_assert_uint_eq(user.ends, 0);

	RESPONSE(RR, .nr = 1);
	be_called();
	ck_assert_int_eq(user.reason, LINK_END_RESET);
	ck_assert_uint_eq(user.connections, 2);
}
END_TEST

START_TEST(an_impossible_answer_to_a_poll_gets_frmr)
{
	be_called();
	RESPONSE(RR, .nr = 5);
	SENDS("");
	ms_until_it_sends();
	SENDS(POLL);
	RESPONSE(RR, .nr = 5, .poll = true);
	SENDS("US>THEM:(FRMR res, f=0)<0xb1><0x10><0x08>\n");
	COMMAND(DISC, .poll = true);
	SENDS(UA);
	ck_assert_int_eq(user.reason, LINK_END_PROTOCOL);
}
END_TEST

START_TEST(closing_delivers_the_queue_first)
{
	be_called();
	write_each("a");
	link_close(user.link);
	SENDS(INFO(0, 0, "a"));
	DATA("b", .nr = 1);
	SENDS(STATUS(RR, 1, 0) DISC);
	RESPONSE(UA, .poll = true);
	ck_assert_uint_eq(user.ends, 1);
	ck_assert_int_eq(user.reason, LINK_END_LOCAL);
}
END_TEST

START_TEST(an_abandoned_link_does_not_poll_a_busy_peer_for_ever)
{
	be_called();
	RESPONSE(RNR);
	write_each("a");
	link_table_disown(station_links(station), &user);
	for (int i = 0; i < 100 && strcmp(transmitted(station), DISC) != 0; i++) {
		RESPONSE(RNR, .poll = true);
		ms_until_it_sends();
	}
	ck_assert_int_eq(station_links(station)->links[0]->state, LINK_DISCONNECTING);
}
END_TEST

START_TEST(the_queue_and_the_table_have_limits)
{
	static const uint8_t much[256 * LINK_MAX_QUEUE + 1];

	be_called();
	ck_assert(!link_write(user.link, PID_TEXT, much, sizeof(much)));
	ck_assert(link_write(user.link, PID_TEXT, much, sizeof(much) - 1));
	ck_assert(!link_write(user.link, PID_TEXT, much, 1));

	for (int i = 1; i <= LINK_TABLE_MAX_LINKS; i++) {
		char route[32];

		snprintf(route, sizeof(route), "US>S%d", i);
		link_user_connect(&user, station, route);
		ck_assert_int_eq(user.link != NULL, i < LINK_TABLE_MAX_LINKS);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_loop_test(tests, t1_follows_the_round_trip, 0, 2);
	tcase_add_test(tests, an_unanswered_call_is_repeated_and_then_given_up);
	tcase_add_test(tests, a_busy_station_refuses);
	tcase_add_test(tests, a_version_2_2_caller_is_made_to_fall_back);
	tcase_add_test(tests, with_no_link_only_polls_for_our_own_call_are_answered);
	tcase_add_test(tests, a_call_through_digipeaters_is_answered_once_it_has_passed_them_all);
	tcase_add_test(tests, the_window_is_kept_and_a_reject_rewinds);
	tcase_add_test(tests, the_answer_to_a_full_window_shows_a_loss_at_once);
	tcase_add_test(tests, a_gap_is_rejected_once);
	tcase_add_test(tests, three_frames_back_to_back_get_one_answer_after_the_last);
	tcase_add_test(tests, data_carries_the_acknowledgement);
	tcase_add_test(tests, a_busy_peer_is_polled_for_as_long_as_it_answers);
	tcase_add_test(tests, while_we_are_busy_data_is_refused_and_then_asked_for);
	tcase_add_test(tests, t1_starts_when_the_frame_has_left_and_waits_out_a_busy_channel);
	tcase_add_test(tests, a_stuck_carrier_does_not_hold_a_dead_link_for_ever);
	tcase_add_test(tests, an_idle_link_is_checked_and_a_dead_one_ended);
	tcase_add_test(tests, a_path_that_passes_polls_but_no_data_is_given_up);
	tcase_add_test(tests, a_repeated_sabm_loses_nothing_but_a_later_one_is_reported);
	tcase_add_test(tests, an_impossible_answer_to_a_poll_gets_frmr);
	tcase_add_test(tests, closing_delivers_the_queue_first);
	tcase_add_test(tests, an_abandoned_link_does_not_poll_a_busy_peer_for_ever);
	tcase_add_test(tests, the_queue_and_the_table_have_limits);
}
