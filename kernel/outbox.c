// SPDX-License-Identifier: GPL-2.0-or-later
/* Commands for the card, from when they are queued until the bus takes them. */
#include "card.h"

int fxb_card_send(struct fxb_card *card, const struct fxb_header *msg)
{
	if (!card->running)
		return -ENOLINK;
	if (!fxb_queue_put(&card->outbox, msg, FXB_OUTBOX_RESERVE))
		return -EAGAIN;

	card->bus->kick(card->bus_data);
	return 0;
}

void fxb_card_send_abort(struct fxb_card *card)
{
	const struct fxb_header abort = FXB_HEADER(FXB_CMD_ABORT, sizeof(abort));

	card->aborted_at = jiffies;

	/* If there is no room even for this, the outbox ends with one already. */
	if (card->running && fxb_queue_put(&card->outbox, &abort, 0))
		card->bus->kick(card->bus_data);
}

void fxb_card_send_mask(struct fxb_card *card, enum fxb_type type, u32 mask)
{
	const struct fxb_mask msg = { FXB_HEADER(type, sizeof(msg)), cpu_to_le32(mask) };

	fxb_card_send(card, &msg.header);
}

void fxb_card_update_streams(struct fxb_card *card)
{
	u32 streams = FXB_MASK(FXB_MSG_STATE);
	struct fxb_file *file;

	if (card->net_up)
		streams |= FXB_MASK(FXB_MSG_RX_FRAME);
	list_for_each_entry(file, &card->files, node)
		streams |= file->streams;

	if (streams != card->streams)
		fxb_card_send_mask(card, FXB_CMD_SUBSCRIBE, streams);
	card->streams = streams;
}
