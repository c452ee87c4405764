// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/socket.h>

#include "card/conduit.h"
#include "card/server.h"
#include "unit/unit.h"

#define BLOCKS_A_MESSAGE (FXB_RECORDER_SAMPLES / FXB_AUDIO_BLOCK)

struct reader {
	struct conduit *port;
	uint32_t messages;
	uint32_t lost;
};

static struct reader subscribe(struct server *server)
{
	struct fxb_mask audio = fxb_mask(FXB_CMD_SUBSCRIBE, FXB_MASK(FXB_MSG_RX_AUDIO));
	struct reader reader = { 0 };
	int ends[2];

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	server_add_client(server, ends[0]);
	reader.port = conduit_create(ends[1], true);
	ck_assert_int_eq(conduit_write(reader.port, &audio.header), 0);
	server_serve(server);
	return reader;
}

static void drain(struct reader *reader)
{
	union fxb_message msg;

	while (conduit_read(reader->port, &msg) == CONDUIT_MESSAGE) {
		if (msg.header.type == FXB_MSG_OVERRUN)
			reader->lost += fxb_le32(msg.overrun.lost);
		else
			reader->messages++;
	}
}

START_TEST(a_stalled_reader_is_told_its_loss_and_harms_no_other)
{
	enum {
		STALLED = 1500,
		TOTAL = 1700
	};
	struct server *server = server_create("test", "1");
	struct reader quick = subscribe(server), slow = subscribe(server);
	int16_t in[FXB_BLOCK] = { 0 }, out[FXB_BLOCK];

	for (int i = 0; i < TOTAL; i++) {
		for (int block = 0; block < BLOCKS_A_MESSAGE; block++)
			fxb_card_run(server_core(server), in, out);
		server_serve(server);
		drain(&quick);
		if (i >= STALLED)
			drain(&slow);
	}

	ck_assert_uint_eq(quick.messages, TOTAL);
	ck_assert_uint_gt(slow.lost, 0);
	ck_assert_uint_eq(slow.messages + slow.lost, TOTAL);

	conduit_destroy(quick.port);
	conduit_destroy(slow.port);
	server_serve(server);
	ck_assert(!server_has_clients(server) && !server_has_listeners(server));
	server_destroy(server);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_stalled_reader_is_told_its_loss_and_harms_no_other);
}
