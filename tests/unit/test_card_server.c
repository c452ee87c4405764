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

static struct reader subscribe(struct server *server, enum fxb_type stream)
{
	struct fxb_mask audio = fxb_mask(FXB_CMD_SUBSCRIBE, FXB_MASK(stream));
	struct reader reader = { 0 };
	int ends[2];

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	server_add_client(server, ends[0], SERVER_OWNS);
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
	struct reader quick = subscribe(server, FXB_MSG_RX_AUDIO);
	struct reader slow = subscribe(server, FXB_MSG_RX_AUDIO);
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
	ck_assert(!server_has_owner(server) && !server_has_listeners(server));
	server_destroy(server);
}
END_TEST

/* It changes sign at each sample, which no narrow stream could carry. */
static int16_t input_at(uint32_t time)
{
	return (int16_t)(time % 2 ? time % 9973 : -(time % 9973));
}

static void run_input(struct server *server, int blocks)
{
	struct fxb_card *core = server_core(server);
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];

	while (blocks--) {
		for (uint32_t i = 0; i < FXB_BLOCK; i++)
			in[i] = input_at(core->time + i);
		fxb_card_run(core, in, out);
	}
	server_serve(server);
}

START_TEST(wide_audio_is_the_input_after_its_gain_at_its_own_times)
{
	const uint32_t starts_ms[] = { 0, 10, 123, 133 };
	struct fxb_settings gain = { fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, 1)),
				     { fxb_setting(FXB_SET_RX_GAIN, 200) } };
	struct server *server = server_create("test", "1");
	struct reader reader = subscribe(server, FXB_MSG_RX_WIDE);
	struct fxb_mask query = fxb_mask(FXB_CMD_QUERY, FXB_MASK(FXB_MSG_IDENTITY));
	union fxb_message msg;

	conduit_write(reader.port, &gain.header);
	conduit_write(reader.port, &query.header);
	server_serve(server);
	ck_assert(server_has_listeners(server));
	conduit_read(reader.port, &msg);
	ck_assert_int_eq(conduit_read(reader.port, &msg), CONDUIT_MESSAGE);
	ck_assert(fxb_le32(msg.identity.features) & FXB_FEATURE_WIDE_AUDIO);

	run_input(server, 23);
	fxb_card_skip(server_core(server), 100);
	server_core(server)->gap = true;
	run_input(server, 20);
	server_serve(server);
	ck_assert(server_awaits_reader(server));

	for (size_t n = 0; n < 4; n++) {
		uint32_t time = starts_ms[n] * FXB_BLOCK;

		ck_assert_int_eq(conduit_read(reader.port, &msg), CONDUIT_MESSAGE);
		ck_assert_int_eq(msg.header.type, FXB_MSG_RX_WIDE);
		ck_assert_uint_eq(fxb_le32(msg.audio.time), time);
		ck_assert_uint_eq(fxb_le16(msg.audio.flags), n == 2 ? FXB_AUDIO_GAP : 0);
		ck_assert_uint_eq(FXB_ITEMS(&msg.audio, sample), FXB_MAX_AUDIO);
		for (uint32_t i = 0; i < FXB_MAX_AUDIO; i++)
			ck_assert_int_eq((int16_t)fxb_le16(msg.audio.sample[i]),
					 input_at(time + i) + input_at(time + i));
	}
	ck_assert_int_eq(conduit_read(reader.port, &msg), CONDUIT_IDLE);

	conduit_destroy(reader.port);
	server_destroy(server);
}
END_TEST

/* Or the first would not be told, should the radio prove to have gone off. */
START_TEST(the_transmitter_is_held_until_the_radio_has_answered)
{
	struct fxb_audio audio = { fxb_header(FXB_CMD_TX_AUDIO, sizeof(audio)),
				   .flags = fxb_le16(FXB_AUDIO_APPEND | FXB_AUDIO_LAST) };
	struct server *server = server_create("test", "1");
	struct reader first = subscribe(server, FXB_MSG_RX_FRAME), second = { 0 };
	int ends[2];

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	server_add_client(server, ends[0], SERVER_SENDS);
	second.port = conduit_create(ends[1], true);

	conduit_write(first.port, &audio.header);
	server_serve(server);
	fxb_card_set_unproven(server_core(server), _i);
	run_input(server, 2000);
	conduit_write(second.port, &audio.header);
	server_serve(server);
	drain(&second);
	ck_assert_uint_eq(second.messages, _i); /* a refusal */

	conduit_destroy(first.port);
	conduit_destroy(second.port);
	server_destroy(server);
}
END_TEST

static uint32_t level_after_asking(struct server *server, struct reader *reader, uint32_t level)
{
	struct fxb_settings msg = { fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, 1)),
				    { { fxb_le16(FXB_SET_TX_LEVEL), 0, fxb_le32(level) } } };

	ck_assert_int_eq(conduit_write(reader->port, &msg.header), 0);
	server_serve(server);
	return server_core(server)->config.value[FXB_SET_TX_LEVEL];
}

START_TEST(only_the_sender_raises_the_level_during_a_transmission)
{
	struct fxb_tx_frame frame = { fxb_header(FXB_CMD_TX_FRAME,
						 FXB_LENGTH(fxb_tx_frame, data, 20)) };
	struct server *server = server_create("test", "1");
	struct reader sender = subscribe(server, FXB_MSG_STATE);
	struct reader other = { 0 };
	int ends[2];

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	server_add_client(server, ends[0], SERVER_SENDS);
	other.port = conduit_create(ends[1], true);
	ck_assert_uint_eq(level_after_asking(server, &other, 60), 60);
	ck_assert_int_eq(conduit_write(sender.port, &frame.header), 0);
	server_serve(server);
	ck_assert_uint_eq(level_after_asking(server, &other, 70), 60);
	ck_assert_uint_eq(level_after_asking(server, &other, 40), 40);
	ck_assert_uint_eq(level_after_asking(server, &sender, 80), 80);
	conduit_destroy(sender.port);
	conduit_destroy(other.port);
	server_destroy(server);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, only_the_sender_raises_the_level_during_a_transmission);
	tcase_add_loop_test(tests, the_transmitter_is_held_until_the_radio_has_answered, 0, 2);
	tcase_add_test(tests, wide_audio_is_the_input_after_its_gain_at_its_own_times);
	tcase_add_test(tests, a_stalled_reader_is_told_its_loss_and_harms_no_other);
}
