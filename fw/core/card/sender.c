// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/sender.h"

#define RUN_OUT_MS 50 /* more than any modem needs, with flags rounded up */
#define BREATHER_MS 1000 /* between transmissions that the key-down limit split */

static struct fxb_slot *slot_at(struct fxb_sender *sender, uint8_t count)
{
	return &sender->slot[count % FXB_TX_SLOTS];
}

void fxb_sender_init(struct fxb_sender *sender, uint32_t seed)
{
	sender->random = seed;
}

enum fxb_status fxb_sender_queue(struct fxb_sender *sender, const struct fxb_tx_frame *msg)
{
	struct fxb_slot *slot = slot_at(sender, sender->queued);
	size_t size = FXB_ITEMS(msg, data);

	if (size < FXB_MIN_FRAME || size > FXB_MAX_FRAME)
		return FXB_ERR_LENGTH;
	if (fxb_sender_slots_used(sender) == FXB_TX_SLOTS)
		return FXB_ERR_FULL;

	slot->id = fxb_le32(msg->id);
	slot->size = (uint16_t)size;
	__builtin_memcpy(slot->data, msg->data, size);
	sender->queued++;
	return FXB_OK;
}

static void finish_started(struct fxb_sender *sender, uint32_t time, enum fxb_status status)
{
	for (; sender->finished != sender->started; sender->finished++) {
		slot_at(sender, sender->finished)->done_time = time;
		slot_at(sender, sender->finished)->status = (uint8_t)status;
	}
}

bool fxb_sender_cut(struct fxb_sender *sender, uint32_t now, enum fxb_status why)
{
	bool on_air;

	/* The newest finished frames may still be in the board's buffers. */
	while (sender->finished != sender->reported &&
	       fxb_ticks(now, slot_at(sender, sender->finished - 1)->done_time) > 0)
		sender->finished--;

	/* A preamble counts as its frame, or a lasting fault would key for it without end. */
	if (sender->state == FXB_SENDER_PREAMBLE && sender->started != sender->queued)
		sender->started++;

	on_air = sender->state != FXB_SENDER_IDLE || sender->finished != sender->started;
	finish_started(sender, now, why);
	sender->state = FXB_SENDER_IDLE;
	return on_air;
}

void fxb_sender_abort(struct fxb_sender *sender, uint32_t now, enum fxb_status why)
{
	sender->started = sender->queued;
	fxb_sender_cut(sender, now, why);
}

const struct fxb_slot *fxb_sender_done(const struct fxb_sender *sender, uint32_t now)
{
	const struct fxb_slot *slot = &sender->slot[sender->reported % FXB_TX_SLOTS];

	return sender->reported != sender->finished && fxb_ticks(slot->done_time, now) >= 0 ? slot :
											      NULL;
}

void fxb_sender_release(struct fxb_sender *sender)
{
	sender->reported++;
}

/* The top byte of a linear congruential generator. */
static uint8_t random_byte(struct fxb_sender *sender)
{
	sender->random = sender->random * 1664525 + 1013904223;
	return (uint8_t)(sender->random >> 24);
}

/* Would the next frame, begun @elapsed_ms into a transmission, end within the limit? */
static bool next_fits(struct fxb_sender *sender, const struct fxb_config *config,
		      uint32_t elapsed_ms)
{
	uint32_t frame_ms =
		fxb_transmitter_frame_ms(&sender->modem, slot_at(sender, sender->started)->size);

	return elapsed_ms + frame_ms + config->value[FXB_SET_TAIL_MS] + 2 * RUN_OUT_MS <=
	       config->value[FXB_SET_FRAME_LIMIT_S] * 1000U;
}

/* p-persistence: each slot time that the channel is clear, take it by chance. */
static bool channel_won(struct fxb_sender *sender, const struct fxb_config *config,
			const struct fxb_channel *channel)
{
	bool full_duplex = config->value[FXB_SET_FULL_DUPLEX];

	if (channel->deaf && !full_duplex && sender->wait_ms < config->value[FXB_SET_SLOT_MS])
		sender->wait_ms = config->value[FXB_SET_SLOT_MS]; /* listen before going again */
	if (sender->wait_ms) {
		sender->wait_ms--;
		return false;
	}
	if (!fxb_sender_busy(sender) || channel->yield || channel->deaf)
		return false;
	if (full_duplex)
		return true;
	if (channel->carrier)
		return false;
	if (random_byte(sender) <= config->value[FXB_SET_PERSIST])
		return true;

	sender->wait_ms = config->value[FXB_SET_SLOT_MS];
	return false;
}

static void key_up(struct fxb_sender *sender, const struct fxb_config *config,
		   const struct fxb_channel *channel)
{
	sender->modem = fxb_config_modem(config);
	if (!next_fits(sender, config, config->value[FXB_SET_TXDELAY_MS])) {
		sender->started++;
		finish_started(sender, channel->air_time, FXB_ERR_KEY_LIMIT);
		return;
	}

	fxb_transmitter_init(&sender->transmitter, &sender->modem);
	fxb_transmitter_flags(&sender->transmitter, config->value[FXB_SET_TXDELAY_MS]);
	sender->state = FXB_SENDER_PREAMBLE;
	sender->burst_ms = 0;
	sender->owed_ms = 0;
}

static bool may_go_on(struct fxb_sender *sender, const struct fxb_config *config,
		      const struct fxb_channel *channel)
{
	if (sender->started == sender->queued || channel->yield)
		return false;
	if (next_fits(sender, config, sender->burst_ms))
		return true;

	sender->wait_ms = BREATHER_MS;
	return false;
}

/*
 * Gives the transmitter what comes next. The last frame counts as done only
 * after the tail, so that a host which then leaves cuts nothing short.
 */
static void advance(struct fxb_sender *sender, const struct fxb_config *config,
		    const struct fxb_channel *channel)
{
	uint32_t block_end = channel->air_time + FXB_BLOCK;

	if (sender->state == FXB_SENDER_RUN_OUT) {
		finish_started(sender, block_end, FXB_OK);
		sender->state = FXB_SENDER_IDLE;
	} else if (sender->state == FXB_SENDER_PREAMBLE &&
		   (channel->unconfirmed || sender->owed_ms)) {
		fxb_transmitter_flags(&sender->transmitter, sender->owed_ms);
		sender->owed_ms = 0;
	} else if (sender->state == FXB_SENDER_PREAMBLE || may_go_on(sender, config, channel)) {
		const struct fxb_slot *slot = slot_at(sender, sender->started);

		finish_started(sender, block_end, FXB_OK);
		fxb_transmitter_frame(&sender->transmitter, slot->data, slot->size);
		sender->started++;
		sender->state = FXB_SENDER_FRAME;
	} else if (sender->state == FXB_SENDER_FRAME) {
		fxb_transmitter_flags(&sender->transmitter, config->value[FXB_SET_TAIL_MS]);
		sender->state = FXB_SENDER_TAIL;
	} else {
		fxb_transmitter_end(&sender->transmitter);
		sender->state = FXB_SENDER_RUN_OUT;
	}
}

bool fxb_sender_run(struct fxb_sender *sender, const struct fxb_config *config,
		    const struct fxb_channel *channel, int16_t out[FXB_BLOCK])
{
	size_t made = 0;

	if (sender->state == FXB_SENDER_IDLE && channel_won(sender, config, channel))
		key_up(sender, config, channel);
	if (sender->state == FXB_SENDER_IDLE)
		return false;

	sender->owed_ms += channel->keying;
	while (sender->state != FXB_SENDER_IDLE) {
		made += fxb_transmitter_run(&sender->transmitter, out + made, FXB_BLOCK - made);
		if (made == FXB_BLOCK)
			break;
		advance(sender, config, channel);
	}
	while (made < FXB_BLOCK)
		out[made++] = 0;
	sender->burst_ms++;
	return true;
}
