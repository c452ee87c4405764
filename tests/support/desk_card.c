// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/desk_card.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "net/frame_text.h"
#include "program/alloc.h"

static bool take(void *context, const struct fxb_header *msg)
{
	struct desk_card *card = context;
	union fxb_message *copy = &card->last[msg->type];

	if (card->host_full)
		return false;
	memcpy(copy, msg, fxb_length(msg));
	if (!fxb_message_valid(copy, fxb_length(msg)))
		abort();
	if (msg->type == FXB_MSG_TX_DONE)
		card->done[card->count[msg->type] % DESK_LOG] = copy->tx_done;
	card->count[msg->type]++;
	return true;
}

struct desk_card *desk_card_create(const char *serial)
{
	struct desk_card *card = xcalloc(1, sizeof(*card));
	struct fxb_mask all = fxb_mask(FXB_CMD_SUBSCRIBE, FXB_MASK_STREAMS);

	card->board = (struct fxb_board){
		.name = "desk", .serial = serial, .context = card, .send = take
	};
	card->host_alive = true;
	fxb_card_init(&card->core, &card->board);
	desk_command(card, &all.header);
	desk_set(card, FXB_SET_PERSIST, UINT8_MAX);
	return card;
}

void desk_command(struct desk_card *card, const struct fxb_header *msg)
{
	union fxb_message copy;

	memcpy(&copy, msg, fxb_length(msg));
	fxb_card_command(&card->core, &copy);
}

void desk_set(struct desk_card *card, enum fxb_key key, uint32_t value)
{
	struct fxb_settings msg = { fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, 1)),
				    { fxb_setting(key, value) } };

	desk_command(card, &msg.header);
}

void desk_send_frame(struct desk_card *card, uint32_t id, size_t size)
{
	union fxb_message msg = { 0 };
	struct error err;
	int head = frame_from_text(msg.tx_frame.data, "N0CALL>TEST:", &err);

	msg.header = fxb_header(FXB_CMD_TX_FRAME, FXB_LENGTH(fxb_tx_frame, data, size));
	msg.tx_frame.id = fxb_le32(id);
	for (size_t i = (size_t)head; i < MIN(size, FXB_MAX_FRAME); i++)
		msg.tx_frame.data[i] = (uint8_t)(id + i * i);
	desk_command(card, &msg.header);
}

void desk_send_audio(struct desk_card *card, uint32_t time, const int16_t *samples, size_t count,
		     uint16_t flags)
{
	struct fxb_audio msg = {
		.header = fxb_header(FXB_CMD_TX_AUDIO, FXB_LENGTH(fxb_audio, sample, count)),
		.time = fxb_le32(time),
		.flags = fxb_le16(flags),
	};

	for (size_t i = 0; i < count; i++)
		msg.sample[i] = fxb_le16((uint16_t)samples[i]);
	desk_command(card, &msg.header);
}

bool desk_step(struct desk_card *card, const int16_t *in)
{
	struct fxb_header keepalive = fxb_header(FXB_CMD_KEEPALIVE, sizeof(keepalive));
	int16_t block[FXB_BLOCK] = { 0 };

	if (in) /* which may be the card's own output */
		memcpy(block, in, sizeof(block));
	if (card->host_alive)
		desk_command(card, &keepalive);
	card->ptt = fxb_card_run(&card->core, block, card->out);
	return card->ptt;
}

int desk_until_ptt(struct desk_card *card, bool on, int limit_ms)
{
	for (int ms = 0; ms < limit_ms; ms++)
		if (desk_step(card, NULL) == on)
			return ms;
	return -1;
}

uint32_t desk_counter(struct desk_card *card, enum fxb_counter counter)
{
	struct fxb_mask query = fxb_mask(FXB_CMD_QUERY, FXB_MASK(FXB_MSG_COUNTERS));

	desk_command(card, &query.header);
	return fxb_le32(card->last[FXB_MSG_COUNTERS].counters.value[counter]);
}
