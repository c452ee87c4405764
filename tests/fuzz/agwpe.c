// SPDX-License-Identifier: GPL-2.0-or-later
/* Bytes from an AGWPE client, with a station B on the channel that takes its calls. */

#include "base/util.h"
#include "net/host/agwpe.h"
#include "support/link_user.h"

#define TURNS_A_PIECE 6

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct channel channel = { .stations = { plain_station(), plain_station() }, .loss = 0.1 };
	struct link_user far = { 0 };
	struct fake_modem modem;
	struct session *session;

	fake_modem_init(&modem);
	session = session_create(&agwpe_protocol, channel.stations[0], &modem.control, "fuzzer");
	link_user_listen(&far, channel.stations[1], "B");

	for (size_t at = 0; at < size && !session->ended; at += sizeof(struct agwpe_header)) {
		feed(session, data + at, MIN(size - at, sizeof(struct agwpe_header)));
		if (far.link)
			link_write(far.link, PID_TEXT, data + at, 1);
		for (int turn = 0; turn < TURNS_A_PIECE; turn++)
			channel_turn(&channel);
	}
	session_free(session);
	for (int turn = 0; turn < TURNS_A_PIECE; turn++)
		channel_turn(&channel);

	buffer_release(&far.received);
	channel_free(&channel);
	return 0;
}
