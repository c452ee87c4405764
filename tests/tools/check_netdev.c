// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs in a guest: fxb0 against a virtual card that the test plays. */
#include <fcntl.h>
#include <linux/if_ether.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support/interface.h"
#include "support/virtual_card.h"

#define SYSFS "/sys/class/net/fxb0/"
#define DRIVER_FRAMES 8 /* that the driver takes before it stops the queue */

static const uint8_t our_call[] = { N0CALL, 1 << 1 };
static const uint8_t kiss_frame[] = { 0, QST, 0x60, N0CALL, 0x63, 0x03, 0xf0, 'h', 'i' };

/* clang-format off */
#define ARP(operation) 0x03, 0xcd, 0, 3, 0, 0xcc, 7, 4, 0, operation
#define US N0CALL, 0x02, 10, 0, 0, 1
#define THEM N0CALL, 0x04, 10, 0, 0, 2
#define WHO_IS_US 0, 0, 0, 0, 0, 0, 0, 10, 0, 0, 1
static const uint8_t arp_request[] = { QST, 0x60, N0CALL, 0x65, ARP(1), THEM, WHO_IS_US };
static const uint8_t arp_reply[] = { N0CALL, 0x64, N0CALL, 0x63, ARP(2), US, THEM };
static const uint8_t arp_for_another[] = { N0CALL, 0x66, N0CALL, 0x65, ARP(1), THEM, WHO_IS_US };
static const uint8_t arp_on_its_way[] = { QST, 0x60, N0CALL, 0x64, N0CALL, 0x67, ARP(1), THEM, WHO_IS_US };
static const uint8_t arp_repeated[] = { QST, 0x60, N0CALL, 0x64, N0CALL, 0xe7, ARP(1), THEM, WHO_IS_US };
/* clang-format on */

static void put_failed(int card, uint32_t id, enum fxb_status status)
{
	struct fxb_tx_done done = fxb_tx_done(id, 0, status);

	put(card, &done);
}

static int set_call(const uint8_t *call)
{
	return interface_set_call("fxb0", call);
}

static void set_up(bool up)
{
	ck_assert_int_eq(interface_set_up("fxb0", up), 0);
}

static void set_ip_address(void)
{
	ck_assert_int_eq(interface_set_ip("fxb0", "10.0.0.1"), 0);
}

/* Brings fxb0 up, and returns a packet socket on it. */
static int open_port(const uint8_t *call)
{
	int fd;

	ck_assert(!call || !set_call(call));
	set_up(true);
	fd = interface_socket("fxb0", ETH_P_AX25);
	ck_assert_int_ge(fd, 0);
	return fd;
}

static void send_frames(int port, int count)
{
	while (count--)
		ck_assert_int_eq(write(port, kiss_frame, sizeof(kiss_frame)), sizeof(kiss_frame));
}

static uint32_t expect_frame(int card, const uint8_t *data, size_t size)
{
	struct fxb_tx_frame frame = expect(card, FXB_CMD_TX_FRAME).tx_frame;

	ck_assert_uint_eq(FXB_ITEMS(&frame, data), size);
	ck_assert_mem_eq(frame.data, data, size);
	return fxb_le32(frame.id);
}

static uint32_t expect_our_frame(int card)
{
	return expect_frame(card, kiss_frame + 1, sizeof(kiss_frame) - 1);
}

START_TEST(nothing_is_sent_without_a_callsign)
{
	int card = virtual_plug(), port = open_port(NULL);

	send_frames(port, 1);
	await_attribute(SYSFS "statistics/tx_dropped", "1");
	expect_nothing(card);

	ck_assert_errno(set_call((const uint8_t *)"N0CALL"), EADDRNOTAVAIL);
	ck_assert_errno(set_call((const uint8_t *)"@@@@@@"), EADDRNOTAVAIL);
	ck_assert_int_eq(set_call(our_call), 0);
	send_frames(port, 1);
	put_done(card, expect_our_frame(card));
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_packets"), "1");
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_bytes"), "18");
}

START_TEST(frames_arrive_with_a_kiss_byte_while_it_is_up)
{
	int card = virtual_plug(), port = open_port(our_call);
	uint8_t heard[100];

	expect_subscription(card, FXB_MASK(FXB_MSG_STATE) | FXB_MASK(FXB_MSG_RX_FRAME));
	put_received(card, kiss_frame + 1, sizeof(kiss_frame) - 1);
	ck_assert_int_eq(read(port, heard, sizeof(heard)), sizeof(kiss_frame));
	ck_assert_mem_eq(heard, kiss_frame, sizeof(kiss_frame));

	set_up(false);
	expect_subscription(card, FXB_MASK(FXB_MSG_STATE));
	put_received(card, kiss_frame + 1, sizeof(kiss_frame) - 1);
	ck_assert_str_eq(read_attribute(SYSFS "statistics/rx_packets"), "1");
}

START_TEST(arp_is_answered_as_a_classic_station_would)
{
	int card = virtual_plug(), port = open_port(our_call);

	set_ip_address();
	put_received(card, arp_for_another, sizeof(arp_for_another));
	put_received(card, arp_on_its_way, sizeof(arp_on_its_way));
	put_received(card, arp_request, sizeof(arp_request));
	expect_frame(card, arp_reply, sizeof(arp_reply));
	put_received(card, arp_repeated, sizeof(arp_repeated));
	expect_frame(card, arp_reply, sizeof(arp_reply));
	send_frames(port, 1);
	expect_our_frame(card);
	ck_assert_str_eq(read_attribute("/proc/sys/net/ipv4/neigh/fxb0/retrans_time_ms"), "8000");
}

START_TEST(kiss_parameters_become_settings)
{
	int card = virtual_plug(), port = open_port(NULL);
	struct fxb_setting setting;

	ck_assert_int_eq(write(port, "\x01\x19", 2), 2);
	setting = expect(card, FXB_CMD_SET).settings.item[0];
	ck_assert_int_eq(fxb_le16(setting.key), FXB_SET_TXDELAY_MS);
	ck_assert_int_eq(fxb_le32(setting.value), 250);
	ck_assert_int_eq(write(port, "\x06\x19", 2), 2);
	await_attribute(SYSFS "statistics/tx_dropped", "1");
	expect_nothing(card);
}

START_TEST(completions_wake_the_queue_and_a_file_shares_the_slots)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(0);
	uint32_t id[DRIVER_FRAMES + 3];

	send_frames(port, DRIVER_FRAMES + 2);
	ck_assert_int_eq(put_frame(file, 42, 20), 0);
	for (int i = 0; i < DRIVER_FRAMES + 3; i++) {
		if (i >= VIRTUAL_SLOTS) {
			expect_nothing(card);
			put_done(card, id[i - VIRTUAL_SLOTS]);
		}
		id[i] = i == DRIVER_FRAMES ? expect_frame(card, (uint8_t[20]){ 42 }, 20) :
					     expect_our_frame(card);
	}
	expect_nothing(file);
	put_done(card, id[DRIVER_FRAMES]);
	expect_done(file, 42, FXB_OK);

	/* It has nothing left to abort, so the port's frames are spared. */
	close(file);
	expect_nothing(card);
	set_up(false);
	expect(card, FXB_CMD_ABORT);
}

START_TEST(down_unkeys_though_an_idle_file_holds_the_transmitter)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(0);

	put_audio(file, FXB_CMD_TX_AUDIO, 0);
	expect(card, FXB_CMD_TX_AUDIO);
	virtual_outlast_audio(card);
	send_frames(port, 1);
	expect_our_frame(card);
	set_up(false);
	expect(card, FXB_CMD_ABORT);
}

START_TEST(down_unkeys_and_a_files_frame_is_sent_again)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(0);
	uint32_t ids[2];

	send_frames(port, 1);
	ids[0] = expect_our_frame(card);
	put_frame(file, 42, 20);
	ids[1] = expect_frame(card, (uint8_t[20]){ 42 }, 20);
	set_up(false);
	expect(card, FXB_CMD_ABORT);
	put_failed(card, ids[0], FXB_ERR_ABORTED);
	put_failed(card, ids[1], FXB_ERR_ABORTED);
	put_done(card, expect_frame(card, (uint8_t[20]){ 42 }, 20));
	expect_done(file, 42, FXB_OK);
	expect_nothing(card);
}

START_TEST(a_frame_that_is_sent_again_keeps_its_turn_and_has_one_more_try)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(0);
	uint32_t ids[VIRTUAL_SLOTS];

	send_frames(port, VIRTUAL_SLOTS - 1);
	put_frame(file, 1, 20);
	put_frame(file, 2, 20);
	for (size_t i = 0; i < VIRTUAL_SLOTS; i++)
		ids[i] = fxb_le32(expect(card, FXB_CMD_TX_FRAME).tx_frame.id);
	set_up(false);
	expect(card, FXB_CMD_ABORT);

	/* The answer for the first is lost, so the driver aborts once more. */
	for (size_t i = 1; i < VIRTUAL_SLOTS; i++)
		put_failed(card, ids[i], FXB_ERR_ABORTED);
	ids[0] = expect_frame(card, (uint8_t[20]){ 1 }, 20);
	expect_frame(card, (uint8_t[20]){ 2 }, 20);
	put_state(card, 0, 2);
	expect(card, FXB_CMD_ABORT);
	put_failed(card, ids[0], FXB_ERR_ABORTED);
	expect_done(file, 1, FXB_ERR_ABORTED);
}

START_TEST(a_gap_and_a_lost_keying_line_have_their_own_counters)
{
	int card = virtual_plug(), port = open_port(our_call);

	send_frames(port, 3);
	put_failed(card, expect_our_frame(card), FXB_ERR_GAP);
	put_failed(card, expect_our_frame(card), FXB_ERR_NO_PTT);
	put_failed(card, expect_our_frame(card), FXB_ERR_NO_PTT);
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_fifo_errors"), "1");
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_carrier_errors"), "2");
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_errors"), "3");
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_packets"), "0");
	put_state(card, FXB_STATE_NO_AUDIO | FXB_STATE_NO_PTT, 0);
	ck_assert_str_eq(read_attribute(SYSFS "carrier"), "0");
}

START_TEST(down_lets_a_files_audio_end_first)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(0);

	put_audio(file, FXB_CMD_TX_AUDIO, 0);
	expect(card, FXB_CMD_TX_AUDIO);
	send_frames(port, 1);
	expect_our_frame(card);
	set_up(false);
	expect_nothing(card);
	virtual_outlast_audio(card);
	expect(card, FXB_CMD_ABORT);
}

START_TEST(frames_from_before_down_are_aborted_though_it_is_up_again)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(0);

	put_audio(file, FXB_CMD_TX_AUDIO, 0);
	expect(card, FXB_CMD_TX_AUDIO);
	send_frames(port, 1);
	expect_our_frame(card);
	set_up(false);
	set_up(true);
	virtual_outlast_audio(card);
	put_state(card, 0, 1);
	expect(card, FXB_CMD_ABORT);
}

START_TEST(ip_that_bypasses_the_queue_is_sent)
{
	static const uint8_t ip[] = { 0, N0CALL, 0x64, N0CALL, 0x63, 0x03, 0xcc, 0x45, 0 };
	int card = virtual_plug(), port;

	open_port(our_call);
	port = interface_socket("fxb0", ETH_P_IP);
	ck_assert_int_eq(interface_bypass_queue(port), 0);
	ck_assert_int_eq(write(port, ip, sizeof(ip)), sizeof(ip));
	expect_frame(card, ip + 1, sizeof(ip) - 1);
}

START_TEST(received_frames_are_not_counted_as_dropped)
{
	int card = virtual_plug();

	close(open_port(our_call));
	set_ip_address();
	put_received(card, kiss_frame + 1, sizeof(kiss_frame) - 1);
	put_received(card, arp_request, sizeof(arp_request));
	expect_frame(card, arp_reply, sizeof(arp_reply));
	ck_assert_str_eq(read_attribute(SYSFS "statistics/rx_dropped"), "0");
}

/* As "axlisten -a" does: once as the frame, and once on its way to ARP. */
START_TEST(a_monitor_of_everything_sees_only_whole_frames)
{
	int card = virtual_plug(), monitor;
	uint8_t heard[100];

	open_port(our_call);
	monitor = interface_socket("fxb0", ETH_P_ALL);
	put_received(card, arp_request, sizeof(arp_request));
	for (int i = 0; i < 2; i++) {
		ck_assert_int_eq(read(monitor, heard, sizeof(heard)), 1 + sizeof(arp_request));
		ck_assert_mem_eq(heard + 1, arp_request, sizeof(arp_request));
	}
}

START_TEST(the_mtu_follows_the_cards_longest_frame)
{
	struct fxb_identity identity = virtual_identity();
	int card = open("/dev/faxboard-virtual", O_RDWR | O_NONBLOCK);

	identity.max_frame = fxb_le16(300);
	put(card, &identity);
	ck_assert_str_eq(read_attribute(SYSFS "mtu"), "228");
	ck_assert_errno(interface_set_mtu("fxb0", 229), EINVAL);

	identity.max_frame = fxb_le16(200);
	put(card, &identity);
	await_attribute(SYSFS "mtu", "128");
	ck_assert_errno(interface_set_mtu("fxb0", 129), EINVAL);
}

START_TEST(carrier_follows_the_card)
{
	int card = virtual_plug();

	open_port(our_call);
	put_state(card, FXB_STATE_NO_AUDIO, 0);
	ck_assert_str_eq(read_attribute(SYSFS "carrier"), "0");
	put_state(card, 0, 0);
	ck_assert_str_eq(read_attribute(SYSFS "carrier"), "1");
}

START_TEST(a_stuck_card_times_out_but_a_busy_channel_does_not)
{
	long timeout_ms =
		1000 *
		strtol(read_attribute("/sys/module/faxboard/parameters/tx_timeout"), NULL, 10);
	int card = virtual_plug(), port = open_port(our_call);

	send_frames(port, DRIVER_FRAMES + 1);
	for (int i = 0; i < VIRTUAL_SLOTS; i++)
		expect_our_frame(card);
	for (long ms = 0; ms < timeout_ms * 3 / 2; ms += FXB_HEARTBEAT_MS) {
		put_state(card, FXB_STATE_CARRIER, VIRTUAL_SLOTS);
		usleep(FXB_HEARTBEAT_MS * 1000);
	}
	expect_nothing(card);

	/* Stuck or not, a card goes on sending its state. */
	for (long ms = 0; !strcmp(read_attribute(SYSFS "statistics/tx_errors"), "0");
	     ms += FXB_HEARTBEAT_MS) {
		ck_assert_msg(ms < timeout_ms * 5, "the queue never timed out");
		put_state(card, 0, VIRTUAL_SLOTS);
		usleep(FXB_HEARTBEAT_MS * 1000);
	}
	expect(card, FXB_CMD_ABORT);
	expect_our_frame(card);
	ck_assert_str_eq(read_attribute(SYSFS "statistics/tx_aborted_errors"), "8");
}

static void refuse_settings(int card, const union fxb_message *msg)
{
	if (msg->header.type == FXB_CMD_SET && FXB_ITEMS(&msg->settings, item)) {
		struct fxb_refused refused = fxb_refused(FXB_CMD_SET, FXB_ERR_UNSUPPORTED,
							 fxb_le16(msg->settings.item[0].key));

		put(card, &refused);
	}
}

START_TEST(nonsense_from_card_file_and_socket_does_no_harm)
{
	int card = virtual_plug(), port = open_port(our_call), file = virtual_open(~0U);
	struct fxb_identity identity = virtual_identity();
	unsigned int seed = 1, taken = 0;
	union fxb_message msg;
	ssize_t size;

	set_ip_address();
	for (int i = 0; i < 3000; i++) {
		taken += write(card, &msg, random_message(&msg, 0, &seed)) > 0;
		taken += write(file, &msg, random_message(&msg, FXB_CMD_KEEPALIVE, &seed)) > 0;
		send(port, msg.bytes + 1, random_message(&msg, 0, &seed) / 2, MSG_DONTWAIT);

		memcpy(&msg, arp_repeated, sizeof(arp_repeated));
		msg.bytes[rand_r(&seed) % sizeof(arp_repeated)] = (uint8_t)rand_r(&seed);
		put_received(card, msg.bytes, FXB_MIN_FRAME + rand_r(&seed) % sizeof(arp_repeated));

		while ((size = read(file, &msg, sizeof(msg))) > 0 ||
		       (size = read(card, &msg, sizeof(msg))) > 0) {
			if (!fxb_message_valid(&msg, (size_t)size))
				ck_abort_msg("the driver passed on a bad message of type %#x",
					     msg.header.type);
			refuse_settings(card, &msg);
		}
	}
	ck_assert(taken > 2000 && taken < 5000);

	set_up(false);
	close(file);
	put(card, &identity);
	expect(card, FXB_CMD_ABORT);
	ck_assert_int_eq(put_frame(virtual_open(0), 1, 20), 0);
	do {
		ck_assert(read(card, &msg, sizeof(msg)) > 0);
		refuse_settings(card, &msg);
	} while (msg.header.type != FXB_CMD_TX_FRAME);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, nothing_is_sent_without_a_callsign);
	tcase_add_test(tests, frames_arrive_with_a_kiss_byte_while_it_is_up);
	tcase_add_test(tests, arp_is_answered_as_a_classic_station_would);
	tcase_add_test(tests, kiss_parameters_become_settings);
	tcase_add_test(tests, completions_wake_the_queue_and_a_file_shares_the_slots);
	tcase_add_test(tests, down_unkeys_though_an_idle_file_holds_the_transmitter);
	tcase_add_test(tests, down_unkeys_and_a_files_frame_is_sent_again);
	tcase_add_test(tests, a_frame_that_is_sent_again_keeps_its_turn_and_has_one_more_try);
	tcase_add_test(tests, a_gap_and_a_lost_keying_line_have_their_own_counters);
	tcase_add_test(tests, down_lets_a_files_audio_end_first);
	tcase_add_test(tests, frames_from_before_down_are_aborted_though_it_is_up_again);
	tcase_add_test(tests, ip_that_bypasses_the_queue_is_sent);
	tcase_add_test(tests, received_frames_are_not_counted_as_dropped);
	tcase_add_test(tests, a_monitor_of_everything_sees_only_whole_frames);
	tcase_add_test(tests, the_mtu_follows_the_cards_longest_frame);
	tcase_add_test(tests, carrier_follows_the_card);
	tcase_add_test(tests, nonsense_from_card_file_and_socket_does_no_harm);

	/* Not at the usual minute, nor on 6.1, where any timeout prints a stack trace. */
	if (getenv("SHORT_TX_TIMEOUT"))
		tcase_add_test(tests, a_stuck_card_times_out_but_a_busy_channel_does_not);
}
