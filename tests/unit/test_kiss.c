// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "support/stations.h"
#include "unit/unit.h"

/* A>B, UI, text. */
#define HEAD "\x84@@@@@\xe0\x82@@@@@a\x03\xf0"
#define FRAME(text) "\xc0\x00" HEAD text "\xc0"
#define FEED(session, bytes) feed(session, bytes, sizeof(bytes) - 1)
#define SENDS(text) ck_assert_str_eq(transmitted(station), text)
#define READS(session, bytes)                                                    \
	do {                                                                     \
		ck_assert_uint_eq((session)->out.size, sizeof(bytes) - 1);       \
		ck_assert_mem_eq((session)->out.data, bytes, sizeof(bytes) - 1); \
	} while (0)

static struct station *station;
static struct fake_modem modem;
static struct session *client, *other;
static char notices[1024];

static void keep_notice(void *context, const char *text)
{
	append(context, sizeof(notices), "%s\n", text);
}

static struct session *new_client(void)
{
	return session_create(&kiss_protocol, station, &modem.control, "here");
}

static void set_up(void)
{
	static const struct host host = { notices, keep_notice };

	station = station_create(&(struct station_config){ .host = &host, .link = LINK_DEFAULTS });
	fake_modem_init(&modem);
	client = new_client();
	other = new_client();
}

static void tear_down(void)
{
	session_free(client);
	session_free(other);
	station_free(station);
}

START_TEST(frames_are_the_same_however_reads_split_or_merge_them)
{
	static const char stream[] = "KISS ON\rRESTART\r" FRAME(
		"\xdb\xdc\xdb\xdd") "stray text\r\n" FRAME("two") "\x00" HEAD "three\xc0\xc0\xc0";

	for (size_t piece = 1; piece < sizeof(stream); piece++) {
		for (size_t at = 0; at < sizeof(stream) - 1; at += piece)
			feed(client, stream + at, MIN(piece, sizeof(stream) - 1 - at));
		SENDS("A>B:<0xc0><0xdb>\nA>B:two\nA>B:three\n");
	}
	ck_assert_str_eq(notices, "");
}
END_TEST

START_TEST(half_a_frame_from_a_client_that_quit_is_not_sent)
{
	FEED(client, FRAME("whole") "\xc0\x00" HEAD "hal");
	session_free(client);
	client = new_client();
	FEED(client, FRAME("next"));
	SENDS("A>B:whole\nA>B:next\n");
}
END_TEST

START_TEST(damaged_short_and_long_frames_are_dropped)
{
	FEED(client, FRAME("bad \xdb escape") FRAME("cut\xdb") "\xc0\x00short\xc0");
	for (int size = FXB_MAX_FRAME + 4; size >= FXB_MAX_FRAME; size--) {
		FEED(client, "\xc0\x00" HEAD);
		for (int i = sizeof(HEAD) - 1; i < size; i++)
			FEED(client, "x");
		FEED(client, "\xc0");
	}
	ck_assert_uint_eq(station_backlog(station), 1);
	ck_assert_uint_eq(station_next_frame(station)->size, FXB_MAX_FRAME);
	ck_assert_str_eq(notices, "KISS client here: a frame with a bad escape was not sent\n");
}
END_TEST

START_TEST(checksum_probes_are_sent_without_their_checksums)
{
	FEED(client, "\xc0\x80" HEAD "smack"
		     "\x66\x85"
		     "\xc0\xc0\x20" HEAD "flex"
		     "\xa6\x97"
		     "\xc0");
	SENDS("A>B:smack\nA>B:flex\n");
	FEED(client, "\xc0\x80" HEAD "port 8\xc0\xc0\x20" HEAD "port 2\xc0");
	SENDS("");
}
END_TEST

START_TEST(unknown_commands_and_other_ports_are_skipped)
{
	FEED(client, "\xc0\x06" HEAD "\xc0\x0e" HEAD "\xc0\x10" HEAD
		     "\xc0\xff\xc0\x0c\xc0\x00\xc0" FRAME("ok"));
	SENDS("A>B:ok\n");
	ck_assert_uint_eq(client->out.size, 0);
}
END_TEST

START_TEST(parameters_reach_the_card_in_its_units)
{
	FEED(client,
	     "\xc0\x01\x19\xc0\x02\xdb\xdc\xc0\x03\x05\xc0\x04\x02\xc0\x05\x07\xc0\x01\xc0\x11\x63\xc0");
	ck_assert_uint_eq(modem.settings[FXB_SET_TXDELAY_MS], 250);
	ck_assert_uint_eq(modem.settings[FXB_SET_PERSIST], 0xc0);
	ck_assert_uint_eq(modem.settings[FXB_SET_SLOT_MS], 50);
	ck_assert_uint_eq(modem.settings[FXB_SET_TAIL_MS], 20);
	ck_assert_uint_eq(modem.settings[FXB_SET_FULL_DUPLEX], 1);
}
END_TEST

START_TEST(ackmode_answers_its_own_client_once_the_frame_has_left)
{
	uint32_t lost, sent;

	FEED(client, "\xc0\x0c\x01\x02" HEAD "\xc0\x0c\xdb\xdc\x07" HEAD "\xc0");
	lost = station_next_frame(station)->id;
	sent = station_next_frame(station)->id;
	station_frame_left(station, lost, false);
	ck_assert_uint_eq(client->out.size, 0);
	station_frame_left(station, sent, true);
	READS(client, "\xc0\x0c\xdb\xdc\x07\xc0");
	ck_assert_uint_eq(other->out.size, 0);
}
END_TEST

START_TEST(a_flood_waits_its_turn_and_loses_nothing)
{
	int sent = 0;

	for (int i = 0; i < 100; i++)
		ck_assert_int_eq(FEED(client, FRAME("flood")), i < OUTBOX_MAX_PER_SENDER);
	FEED(other, FRAME("me"));
	ck_assert_mem_eq(transmitted(station), "A>B:flood\nA>B:me\n", 17);

	for (sent = OUTBOX_MAX_PER_SENDER; client->in.size; transmitted(station)) {
		session_work(client);
		sent += station_backlog(station);
	}
	ck_assert_int_eq(sent, 100);
}
END_TEST

START_TEST(a_stalled_reader_is_told_its_loss_and_harms_no_other)
{
	const int kept = (SESSION_MAX_UNREAD + 20) / 21;
	char expected[64];

	for (int i = 0; i < 5000; i++) {
		hear_line(station, "A>B:<0xc0>");
		READS(other, FRAME("\xdb\xdc"));
		buffer_drop(&other->out, other->out.size);
	}
	ck_assert_uint_eq(client->out.size, 21 * kept);

	buffer_drop(&client->out, client->out.size);
	session_work(client);
	snprintf(expected, sizeof(expected), "missed %d frames", 5000 - kept);
	ck_assert_msg(strstr(notices, expected), "%s", notices);
}
END_TEST

START_TEST(a_web_request_cannot_transmit)
{
	FEED(client, "POST / HTTP/1.1\r\n\r\n" FRAME("from a page"));
	ck_assert(client->ended);
	SENDS("");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, frames_are_the_same_however_reads_split_or_merge_them);
	tcase_add_test(tests, half_a_frame_from_a_client_that_quit_is_not_sent);
	tcase_add_test(tests, damaged_short_and_long_frames_are_dropped);
	tcase_add_test(tests, checksum_probes_are_sent_without_their_checksums);
	tcase_add_test(tests, unknown_commands_and_other_ports_are_skipped);
	tcase_add_test(tests, parameters_reach_the_card_in_its_units);
	tcase_add_test(tests, ackmode_answers_its_own_client_once_the_frame_has_left);
	tcase_add_test(tests, a_flood_waits_its_turn_and_loses_nothing);
	tcase_add_test(tests, a_stalled_reader_is_told_its_loss_and_harms_no_other);
	tcase_add_test(tests, a_web_request_cannot_transmit);
}
