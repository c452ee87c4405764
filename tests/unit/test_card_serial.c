// SPDX-License-Identifier: GPL-2.0-or-later
/* Frame slots, on a serial line that loses messages. The card is the real core behind a pty. */
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "card/card.h"
#include "card/conduit.h"
#include "card/connection.h"
#include "core/card/card.h"
#include "program/alloc.h"
#include "unit/unit.h"

#define LOST_ID 7
#define PATIENCE_MS 30000
#define BLOCKS_A_TURN 10

static struct fxb_card core;
static struct conduit *line;
static uint8_t lost_type;
static atomic_bool ending;
static atomic_uint aborts;
static pthread_t thread;
static struct card *card;
static struct error err;

static bool is_lost(const union fxb_message *msg)
{
	return msg->header.type == lost_type &&
	       fxb_le32(lost_type == FXB_MSG_TX_DONE ? msg->tx_done.id : msg->tx_frame.id) ==
		       LOST_ID;
}

static bool send_to_host(void *context, const struct fxb_header *msg)
{
	(void)context;
	return is_lost((const union fxb_message *)msg) || conduit_queue(line, msg, 0);
}

static const struct fxb_board board = { .name = "test", .serial = "1", .send = send_to_host };

/* Its clock stands still until a program has connected. */
static void *run_card(void *context)
{
	int16_t in[FXB_BLOCK] = { 0 }, out[FXB_BLOCK];
	union fxb_message msg;

	for (bool last_turn = false; !last_turn;) {
		last_turn = ending;
		while (conduit_read(line, &msg) == CONDUIT_MESSAGE) {
			aborts += msg.header.type == FXB_CMD_ABORT;
			if (!is_lost(&msg))
				fxb_card_command(&core, &msg);
		}
		fxb_card_set_host_silence(&core, 0);
		for (int i = 0; core.streams && i < BLOCKS_A_TURN; i++)
			fxb_card_run(&core, in, out);
		conduit_flush(line);
		poll(NULL, 0, 2);
	}
	return context;
}

static void make_card(void)
{
	line = conduit_create(posix_openpt(O_RDWR | O_NOCTTY), true);
	ck_assert_int_eq(unlockpt(line->fd), 0);
	fxb_card_init(&core, &board);
	line->out_size = 0;
	ending = false;
	aborts = 0;
}

static void connect_host(void)
{
	char *spec = xasprintf("serial:%s", ptsname(line->fd));

	ck_assert_int_eq(pthread_create(&thread, NULL, run_card, NULL), 0);
	card = card_open(&(struct card_options){ .spec = spec }, &err);
	free(spec);
	ck_assert_msg(card, "%s", err.text);
}

static void disconnect_host(void)
{
	card_close(card);
	card = NULL;
	ending = true;
	pthread_join(thread, NULL);
}

static void tidy(void)
{
	if (card)
		disconnect_host();
	conduit_destroy(line);
}

static void send_frame(uint32_t id)
{
	static const uint8_t frame[FXB_MIN_FRAME];

	ck_assert_int_eq(card_send_frame(card, id, frame, sizeof(frame), &err), 0);
}

static void expect_done(uint32_t id, enum fxb_status status)
{
	int64_t deadline_ms = monotonic_ms() + PATIENCE_MS;
	union fxb_message msg;

	do {
		ck_assert_msg(monotonic_ms() < deadline_ms, "no word of frame %u", id);
		ck_assert_int_eq(card_wait(card, &msg, PATIENCE_MS, &err), CARD_MESSAGE);
	} while (msg.header.type != FXB_MSG_TX_DONE);
	ck_assert_uint_eq(fxb_le32(msg.tx_done.id), id);
	ck_assert_uint_eq(msg.tx_done.status, status);
}

START_TEST(a_lost_frame_or_answer_frees_its_slot)
{
	bool followed = _i / 2;

	lost_type = _i % 2 ? FXB_MSG_TX_DONE : FXB_CMD_TX_FRAME;
	connect_host();
	send_frame(LOST_ID);
	if (followed) {
		send_frame(LOST_ID + 1);
		expect_done(LOST_ID + 1, FXB_OK);
	}
	expect_done(LOST_ID, FXB_ERR_ABORTED);
	ck_assert_uint_eq(card_free_slots(card), FXB_TX_SLOTS);
}

START_TEST(the_frames_of_a_killed_program_are_dropped)
{
	union fxb_message orphan = { .tx_frame = { fxb_header(
					     FXB_CMD_TX_FRAME,
					     FXB_LENGTH(fxb_tx_frame, data, FXB_MIN_FRAME)) } };

	lost_type = 0;
	for (int i = 0; i < FXB_TX_SLOTS; i++)
		fxb_card_command(&core, &orphan);
	connect_host();
	send_frame(1);
	expect_done(1, FXB_OK);
}

/* There, claiming the card drops a dead host's frames. Any still queued are a KISS client's. */
START_TEST(a_greeting_on_usb_drops_nothing)
{
	struct fxb_mask stop_clock = fxb_mask(FXB_CMD_SUBSCRIBE, 0);
	union fxb_message answer;

	lost_type = 0;
	connect_host();
	ck_assert_int_eq(card_transmit(card, &stop_clock.header, &err), 0);
	send_frame(1);
	memcpy(card->spec, "usb", sizeof("usb"));
	ck_assert_int_eq(card_greet(card, &err), 0);
	ck_assert_int_eq(card_query(card, FXB_MSG_STATE, &answer, &err), 0);
	ck_assert_uint_eq(answer.state.tx_frames, 1);
}

/* An abort would drop the frames of the card's KISS port too. */
START_TEST(closing_aborts_only_while_a_frame_is_unanswered)
{
	bool unanswered = _i;
	int keep_open = open(ptsname(line->fd), O_RDWR | O_NOCTTY);

	lost_type = FXB_MSG_TX_DONE;
	connect_host();
	send_frame(unanswered ? LOST_ID : 1);
	if (!unanswered)
		expect_done(1, FXB_OK);
	disconnect_host();
	ck_assert_uint_eq(aborts, unanswered);
	close(keep_open);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, make_card, tidy);
	tcase_add_loop_test(tests, a_lost_frame_or_answer_frees_its_slot, 0, 4);
	tcase_add_test(tests, the_frames_of_a_killed_program_are_dropped);
	tcase_add_loop_test(tests, closing_aborts_only_while_a_frame_is_unanswered, 0, 2);
	tcase_add_test(tests, a_greeting_on_usb_drops_nothing);
}
