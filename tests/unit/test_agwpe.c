// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages are laid out here by offset, so as not to trust the server's own structure. */
#include <string.h>

#include "base/util.h"
#include "support/link_user.h"
#include "unit/unit.h"

#define HEADER_SIZE 36
#define BYTES(text) text, sizeof(text) - 1
#define SENDS(text) ck_assert_str_eq(transmitted(station), text)

struct message {
	char kind;
	uint8_t pid;
	char from[11];
	char to[11];
	size_t size;
	char data[4096];
};

static struct channel channel;
static struct station *station;
static struct fake_modem modem;
static struct session *client;
static struct link_user far;

static void set_up(void)
{
	station = plain_station();
	channel = (struct channel){ .stations = { station, plain_station() } };
	fake_modem_init(&modem);
	client = session_create(&agwpe_protocol, station, &modem.control, "here");
}

static void tear_down(void)
{
	session_free(client);
	channel_free(&channel);
	buffer_release(&far.received);
}

/* The header goes a byte at a time, as TCP is free to deliver it. */
static bool request(char kind, uint8_t pid, const char *from, const char *to, const void *data,
		    size_t size)
{
	char header[HEADER_SIZE] = {
		[4] = kind, [6] = (char)pid, [28] = (char)size, [29] = (char)(size >> 8)
	};

	append(header + 8, 10, "%s", from);
	append(header + 18, 10, "%s", to);
	for (size_t i = 0; i < HEADER_SIZE; i++)
		feed(client, header + i, 1);
	return feed(client, data, size);
}

static void ask(char kind, const char *from, const char *to)
{
	request(kind, 0, from, to, NULL, 0);
}

static void run_for(unsigned int seconds)
{
	for (uint64_t end_ms = channel.now_ms + 1000 * seconds; channel.now_ms < end_ms;) {
		channel_turn(&channel);
		session_work(client);
	}
}

static struct message next_message(char kind)
{
	const uint8_t *bytes = client->out.data;
	struct message message = { 0 };

	ck_assert_msg(client->out.size >= HEADER_SIZE, "no '%c' came", kind);
	message.kind = (char)bytes[4];
	message.pid = bytes[6];
	memcpy(message.from, bytes + 8, 10);
	memcpy(message.to, bytes + 18, 10);
	message.size = bytes[28] | bytes[29] << 8;
	ck_assert_int_eq(message.kind, kind);
	ck_assert_uint_ge(client->out.size, HEADER_SIZE + message.size);
	memcpy(message.data, bytes + HEADER_SIZE, message.size);
	buffer_drop(&client->out, HEADER_SIZE + message.size);
	return message;
}

static void expect(char kind, const char *from, const char *to, const void *data, size_t size)
{
	struct message message = next_message(kind);

	ck_assert_str_eq(message.from, from);
	ck_assert_str_eq(message.to, to);
	ck_assert_uint_eq(message.size, size);
	ck_assert_mem_eq(message.data, data, size);
}

static void expect_news(char kind, const char *text)
{
	expect(kind, "FAR", "US", text, strlen(text) + 1);
}

static void expect_outstanding(uint8_t count)
{
	ask('Y', "US", "FAR");
	expect('Y', "US", "FAR", (uint8_t[4]){ count }, 4);
	ask('Y', "FAR", "US");
	expect('Y', "FAR", "US", (uint8_t[4]){ count }, 4);
}

static void be_called(void)
{
	ask('X', "US", "");
	expect('X', "US", "", BYTES("\1"));
	link_user_connect(&far, channel.stations[1], "FAR>US");
	run_for(10);
	expect_news('C', "*** CONNECTED To Station FAR\r");
}

START_TEST(pat_dials_writes_and_closes)
{
	link_user_listen(&far, channel.stations[1], "FAR");
	ask('R', "", "");
	expect('R', "", "", BYTES("\xd5\x07\0\0\x7f\0\0\0"));
	ask('g', "", "");
	ck_assert_int_eq(next_message('g').data[6], 4);
	ask('X', "US", "");
	expect('X', "US", "", BYTES("\1"));
	ask('C', "US", "FAR");
	run_for(10);
	expect_news('C', "*** CONNECTED With Station FAR\r");

	expect_outstanding(0);
	request('D', PID_TEXT, "US", "FAR", BYTES("FF\r"));
	expect_outstanding(1);
	link_write(far.link, PID_TEXT, BYTES("FQ\r\0"));
	run_for(10);
	expect('D', "FAR", "US", BYTES("FQ\r\0"));
	expect_outstanding(0);
	ck_assert_mem_eq(far.received.data, "FF\r", 3);

	ask('d', "US", "FAR");
	run_for(10);
	expect_news('d', "*** DISCONNECTED From Station FAR\r");
	ck_assert_int_eq(far.reason, LINK_END_REMOTE);
}
END_TEST

START_TEST(paracon_starts_up_and_monitors)
{
	static const char heading[] = " 1:Fm FAR To CQ Via D1*,D2 <UI pid=F0 Len=5 P=0 >[";
	static const char login[510] = "user";
	struct message message;

	modem.settings[FXB_SET_MODE] = FXB_MODE_G3RUH9600;
	modem.settings[FXB_SET_TXDELAY_MS] = 300;
	request('P', 0, "", "", login, sizeof(login));
	ask('R', "", "");
	ask('G', "", "");
	ask('g', "", "");
	next_message('R');
	expect('G', "", "", BYTES("1;Port1 fake;\0"));
	expect('g', "", "", BYTES("\3\xff\x1e\0\0\0\4\0\0\0\0\0"));

	ask('m', "", "");
	hear_line(station, "FAR>CQ,D1*,D2:hello");
	message = next_message('U');
	ck_assert_mem_eq(message.data, heading, strlen(heading));
	ck_assert_str_eq(message.data + strlen(heading) + strlen("hh:mm:ss"), "]\rhello\r");
	ck_assert_uint_eq(message.size, strlen(message.data) + 1);

	request('v', 0, "US", "FAR", BYTES("\1DIGI-1\0\0\0\0"));
	SENDS("US>FAR,DIGI-1:(SABM cmd, p=1)\n");
	ck_assert_ptr_nonnull(
		strstr(next_message('T').data, "Fm US To FAR Via DIGI-1 <SABM P=1 >"));
	hear_frame(station, "A>B", (struct frame){ .type = FRAME_RR, .nr = 3 });
	hear_frame(station, "A>B", (struct frame){ .type = FRAME_I, .ns = 2, .pid = 0xcf });
	ck_assert_ptr_nonnull(strstr(next_message('S').data, "<RR R3 P=0 >"));
	ck_assert_ptr_nonnull(strstr(next_message('I').data, "<I S2 R0 pid=CF Len=0 P=0 >"));
}
END_TEST

START_TEST(xastir_reads_raw_frames_and_sends_with_a_path)
{
	static const char raw[] = "\0\x84@@@@@\xe0\x82@@@@@a\x03\xf0hi";

	ask('k', "", "");
	hear_line(station, "A>B:hi");
	expect('K', "A", "B", BYTES(raw));
	ask('k', "", "");
	hear_line(station, "A>B:hi");
	ck_assert_uint_eq(client->out.size, 0);

	request('V', PID_TEXT, "us-9", "APX219", BYTES("\2WIDE1-1\0\0\0WIDE2-1\0\0\0=here"));
	request('M', 0, "US", "ID", BYTES("plain"));
	request('K', 0, "", "", BYTES(raw));
	ask('y', "", "");
	expect('y', "", "", BYTES("\3\0\0\0"));
	SENDS("US-9>APX219,WIDE1-1,WIDE2-1:=here\nUS>ID:plain\nA>B:hi\n");
}
END_TEST

START_TEST(y_counts_queued_and_unacknowledged_frames_inbound_and_after_a_drop)
{
	static const uint8_t six_frames[5 * 256 + 1];

	be_called();
	request('D', PID_TEXT, "US", "FAR", six_frames, sizeof(six_frames));
	transmitted(station);
	expect_outstanding(6);
	hear_frame(station, "FAR>US", (struct frame){ .type = FRAME_RR, .nr = 2 });
	expect_outstanding(4);

	channel.loss = 1;
	run_for(300);
	expect_news('d', "*** DISCONNECTED RETRYOUT With FAR\r");
	expect_outstanding(0);
}
END_TEST

START_TEST(a_call_cancelled_while_retrying_stops)
{
	ask('C', "US", "FAR");
	run_for(10);
	ck_assert_uint_ge(channel.frames, 2);
	transmitted(station);
	ask('d', "US", "FAR");
	expect_news('d', "*** DISCONNECTED From Station FAR\r");
	SENDS("US>FAR:(DISC cmd, p=1)\n");
	wait_ms(station, 600000);
	SENDS("");
}
END_TEST

START_TEST(binary_ui_data_keeps_its_bytes_and_pid)
{
	struct message message;

	ask('m', "", "");
	request('M', 0xcf, "US", "NODES", BYTES("\xff\0\r\xc0"));
	SENDS("US>NODES:(UI cmd, p=0, pid=0xcf)<0xff><0x00><0x0d><0xc0>\n");
	message = next_message('T');
	ck_assert_uint_eq(message.pid, 0xcf);
	ck_assert_mem_eq(message.data + message.size - 6, "\xff\0\r\xc0\r", 6);
}
END_TEST

START_TEST(a_client_that_stops_reading_pauses_its_link_and_loses_nothing)
{
	static uint8_t data[2 * SESSION_MAX_UNREAD];
	size_t received = 0;

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = rng_u32(&channel.rng);
	be_called();
	link_write(far.link, PID_TEXT, data, sizeof(data));
	run_for(3000);
	ck_assert(far.link->peer_busy);
	ck_assert_uint_lt(client->out.size, SESSION_MAX_UNREAD + 512);

	for (int i = 0; i < 100; i++, run_for(20))
		for (; client->out.size; received += 256)
			expect('D', "FAR", "US", data + received, 256);
	ck_assert_uint_eq(received, sizeof(data));
}
END_TEST

START_TEST(a_client_that_writes_too_fast_is_made_to_wait)
{
	static const uint8_t data[128 * 256];

	be_called();
	for (int i = 0; i < LINK_MAX_QUEUE / 128; i++)
		ck_assert(request('D', 0, "US", "FAR", data, sizeof(data)));
	ck_assert(!request('D', 0, "US", "FAR", data, 1));
	run_for(20);
	ck_assert_uint_eq(client->in.size, 0);
}
END_TEST

START_TEST(callsigns_and_links_belong_to_one_client)
{
	struct session *first = client;

	be_called();
	request('D', 0, "US", "FAR", BYTES("last words"));
	client = session_create(&agwpe_protocol, station, &modem.control, "second");
	ask('X', "US", "");
	expect('X', "US", "", BYTES("\0"));
	request('D', 0, "US", "FAR", BYTES("not mine"));
	ask('d', "US", "FAR");
	next_message('d');

	session_free(first);
	run_for(20);
	ck_assert_uint_eq(far.received.size, strlen("last words"));
	ck_assert_int_eq(far.reason, LINK_END_REMOTE);
	ask('X', "US", "");
	expect('X', "US", "", BYTES("\1"));

	ask('x', "US", "");
	hear_frame(station, "FAR>US", (struct frame){ .type = FRAME_SABM, .poll = true });
	SENDS("");
}
END_TEST

START_TEST(bad_requests_send_nothing_and_leave_no_client_waiting)
{
	ask('C', "US", "NOT/VALID");
	expect('d', "NOT/VALID", "US", BYTES("*** DISCONNECTED From Station NOT/VALID\r\0"));
	request('v', 0, "US", "FAR", BYTES("\2SHORT"));
	next_message('d');
	request('V', 0, "US", "FAR", BYTES("\x09"));
	request('K', 0, "", "", BYTES("\0short"));
	ask('?', "", "");
	SENDS("");
	ck_assert(!client->ended);

	feed(client, BYTES("this is text, and no AGWPE message at all"));
	ck_assert(client->ended);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, pat_dials_writes_and_closes);
	tcase_add_test(tests, paracon_starts_up_and_monitors);
	tcase_add_test(tests, xastir_reads_raw_frames_and_sends_with_a_path);
	tcase_add_test(tests, y_counts_queued_and_unacknowledged_frames_inbound_and_after_a_drop);
	tcase_add_test(tests, a_call_cancelled_while_retrying_stops);
	tcase_add_test(tests, binary_ui_data_keeps_its_bytes_and_pid);
	tcase_add_test(tests, a_client_that_stops_reading_pauses_its_link_and_loses_nothing);
	tcase_add_test(tests, a_client_that_writes_too_fast_is_made_to_wait);
	tcase_add_test(tests, callsigns_and_links_belong_to_one_client);
	tcase_add_test(tests, bad_requests_send_nothing_and_leave_no_client_waiting);
}
