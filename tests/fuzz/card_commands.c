// SPDX-License-Identifier: GPL-2.0-or-later
/* What a host may send, against the card's core. A header of length 0 runs the clock. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/link/link.h"
#include "support/desk_card.h"

#define MAX_BLOCKS 400

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void through_link(struct desk_card *card, struct fxb_link_decoder *decoder,
			 const uint8_t *wire, size_t size)
{
	while (size--)
		if (fxb_link_decode(decoder, *wire++) == FXB_LINK_MESSAGE)
			fxb_card_command(&card->core, &decoder->message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fxb_header abort_all = fxb_header(FXB_CMD_ABORT, sizeof(abort_all));
	struct desk_card *card = desk_card_create("fuzz");
	uint8_t wire[FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)];
	struct fxb_link_decoder decoder = { 0 };
	unsigned int blocks = 0;
	union fxb_message msg;

	through_link(card, &decoder, data, size);

	/* A fuzzer cannot guess the checksum, so the same bytes also go in well framed. */
	while (size >= sizeof(msg.header)) {
		size_t length;

		memcpy(&msg, data, MIN(size, sizeof(msg)));
		length = CLAMP(fxb_length(&msg.header), sizeof(msg.header), MIN(size, sizeof(msg)));
		if (!fxb_length(&msg.header))
			for (int i = msg.header.type; i && blocks < MAX_BLOCKS; i--, blocks++)
				desk_step(card, card->out);
		msg.header.length = fxb_le16((uint16_t)length);
		through_link(card, &decoder, wire, fxb_link_encode(wire, &msg.header));
		data += length;
		size -= length;
	}

	desk_command(card, &abort_all);
	if (desk_step(card, NULL) || fxb_card_busy(&card->core))
		abort();
	free(card);
	return 0;
}
