// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A card with no modem, on stdin and stdout, for loading a TNC. Each frame
 * leaves at once, and comes back with its source and destination exchanged.
 */
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/card/card.h"
#include "core/link/link.h"
#include "net/callsign.h"

static bool send_message(void *context, const struct fxb_header *msg)
{
	uint8_t bytes[FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)];

	(void)context;
	return fwrite(bytes, fxb_link_encode(bytes, msg), 1, stdout);
}

static void reflect(const struct fxb_tx_frame *frame, __le32 time)
{
	size_t size = FXB_ITEMS(frame, data);
	struct fxb_tx_done done = { fxb_header(FXB_MSG_TX_DONE, sizeof(done)), frame->id, time };
	struct fxb_rx_frame image = {
		.header = fxb_header(FXB_MSG_RX_FRAME, FXB_LENGTH(fxb_rx_frame, data, size)),
		.time = time,
	};

	memcpy(image.data, frame->data, size);
	memcpy(image.data, frame->data + CALLSIGN_WIRE_SIZE, CALLSIGN_LETTERS);
	memcpy(image.data + CALLSIGN_WIRE_SIZE, frame->data, CALLSIGN_LETTERS);
	send_message(NULL, &done.header);
	send_message(NULL, &image.header);
}

int main(void)
{
	static const struct fxb_board board = { "mirror", "1", .send = send_message };
	static struct fxb_link_decoder decoder;
	static struct fxb_card card;
	uint32_t time = 0;

	fxb_card_init(&card, &board);
	while (!fflush(stdout)) {
		int16_t silence[FXB_BLOCK] = { 0 }, out[FXB_BLOCK];
		uint8_t bytes[4096];
		ssize_t size = 0;

		if (poll(&(struct pollfd){ .fd = STDIN_FILENO, .events = POLLIN }, 1, 1)) {
			size = read(STDIN_FILENO, bytes, sizeof(bytes));
			if (size <= 0)
				return 0;
		}
		for (ssize_t i = 0; i < size; i++) {
			if (fxb_link_decode(&decoder, bytes[i]) != FXB_LINK_MESSAGE)
				continue;
			if (decoder.message.header.type == FXB_CMD_TX_FRAME)
				reflect(&decoder.message.tx_frame, fxb_le32(time));
			else
				fxb_card_command(&card, &decoder.message);
		}
		fxb_card_run(&card, silence, out);
		time += FXB_BLOCK;
	}
	return 1;
}
