// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * brief_card COUNT [SOCKET]
 *
 * Plays COUNT cards, one after another: virtual ones, or at a socket for usb_bridge.
 * Each receives frames, and goes at a random moment once card_traffic is sending on
 * both its devices. A line is printed for each, and a card that gets no traffic is an error.
 */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "base/util.h"
#include "card/conduit.h"
#include "card/unix_socket.h"
#include "program/notice.h"
#include "support/virtual_card.h"

#define PATIENCE_MS 600000
#define MAX_LAST_COMMANDS 8

struct visit {
	struct conduit *port;
	bool file_sent;
	bool interface_sent;
};

static void send_identity(struct conduit *port)
{
	struct fxb_identity identity = virtual_identity();

	conduit_write(port, &identity.header);
}

static void send_settings(struct conduit *port)
{
	struct fxb_settings msg = { fxb_header(FXB_MSG_SETTINGS, FXB_LENGTH(fxb_settings, item, 1)),
				    { fxb_setting(FXB_SET_TX_LEVEL, 10) } };

	conduit_write(port, &msg.header);
}

/* Each frame is heard again, as if from another station. */
static void answer_frame(struct visit *visit, const struct fxb_tx_frame *frame)
{
	size_t size = FXB_ITEMS(frame, data);
	struct fxb_rx_frame heard = { fxb_header(FXB_MSG_RX_FRAME,
						 FXB_LENGTH(fxb_rx_frame, data, size)) };
	struct fxb_tx_done done = fxb_tx_done(fxb_le32(frame->id), 0, FXB_OK);

	*(size == FXB_MIN_FRAME ? &visit->file_sent : &visit->interface_sent) = true;
	memcpy(heard.data, frame->data, size);
	conduit_write(visit->port, &heard.header);
	conduit_write(visit->port, &done.header);
}

static void answer(struct visit *visit, const union fxb_message *msg)
{
	const struct fxb_state state = { fxb_header(FXB_MSG_STATE, sizeof(state)) };

	if (msg->header.type == FXB_CMD_QUERY)
		send_identity(visit->port);
	else if (msg->header.type == FXB_CMD_SET)
		send_settings(visit->port);
	else if (msg->header.type == FXB_CMD_TX_FRAME)
		answer_frame(visit, &msg->tx_frame);
	else
		conduit_write(visit->port, &state.header);
}

static bool play_card(struct conduit *port, unsigned int *seed)
{
	int64_t deadline_ms = monotonic_ms() + PATIENCE_MS;
	int last_commands = 1 + rand_r(seed) % MAX_LAST_COMMANDS;
	struct visit visit = { port };
	union fxb_message msg;

	if (!port->framed)
		send_identity(port);
	while (last_commands && monotonic_ms() < deadline_ms) {
		enum conduit_result result = conduit_read(port, &msg);

		if (result == CONDUIT_CLOSED)
			break;
		if (result == CONDUIT_IDLE)
			poll(&(struct pollfd){ port->fd, POLLIN }, 1, PATIENCE_MS);
		if (result == CONDUIT_MESSAGE) {
			answer(&visit, &msg);
			last_commands -= visit.file_sent && visit.interface_sent;
		}
	}
	conduit_destroy(port);
	return !last_commands;
}

static int next_card(int listener)
{
	if (listener < 0)
		return open("/dev/faxboard-virtual", O_RDWR);

	poll(&(struct pollfd){ listener, POLLIN }, 1, PATIENCE_MS);
	return accept(listener, NULL, NULL);
}

int main(int argc, char **argv)
{
	unsigned int seed = 1;
	int listener = -1;
	struct error err;

	if (argc != 2 && argc != 3) {
		fputs("Usage: brief_card COUNT [SOCKET]\n", stderr);
		return 2;
	}
	if (argc == 3)
		listener = unix_listen(argv[2], &err);
	if (argc == 3 && listener < 0) {
		notice("%s", err.text);
		return 1;
	}

	for (long left = strtol(argv[1], NULL, 10); left > 0; left--) {
		int fd = next_card(listener);

		if (fd < 0 || !play_card(conduit_create(fd, listener >= 0), &seed)) {
			notice("a card got no traffic, with %ld to go", left);
			return 1;
		}
		puts("removed");
		fflush(stdout);
	}
	return 0;
}
