// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/report.h"

#ifndef FXB_VERSION
#define FXB_VERSION "unknown"
#endif

static bool try_send(struct fxb_card *card, const struct fxb_header *msg)
{
	return card->board->send(card->board->context, msg);
}

bool fxb_report(struct fxb_card *card, const struct fxb_header *msg)
{
	bool sent = try_send(card, msg);

	card->counter[FXB_COUNT_LINK_DROPS] += !sent;
	return sent;
}

static void copy_name(char *field, size_t size, const char *name)
{
	for (size_t i = 0; i < size && name[i]; i++)
		field[i] = name[i];
}

static void report_identity(struct fxb_card *card)
{
	uint32_t features = FXB_FEATURE_FRAMES | FXB_FEATURE_RX_AUDIO | FXB_FEATURE_TX_AUDIO |
			    (card->board->wide_audio ? FXB_FEATURE_WIDE_AUDIO : 0);
	struct fxb_identity msg = {
		.header = fxb_header(FXB_MSG_IDENTITY, sizeof(msg)),
		.major = FXB_PROTOCOL_MAJOR,
		.minor = FXB_PROTOCOL_MINOR,
		.tx_slots = FXB_TX_SLOTS,
		.features = fxb_le32(features |
				     (card->board->enter_bootloader ? FXB_FEATURE_BOOTLOADER : 0)),
		.modes = fxb_le32(fxb_receiver_modes()),
		.max_frame = fxb_le16(FXB_MAX_FRAME),
		.tx_window = fxb_le16(FXB_PLAYER_WINDOW),
	};

	copy_name(msg.name, sizeof(msg.name), card->board->name);
	copy_name(msg.firmware, sizeof(msg.firmware), FXB_VERSION);
	copy_name(msg.serial, sizeof(msg.serial), card->board->serial);
	fxb_report(card, &msg.header);
}

static struct fxb_state state_of(const struct fxb_card *card)
{
	return (struct fxb_state){
		.header = fxb_header(FXB_MSG_STATE, sizeof(struct fxb_state)),
		.time = fxb_le32(card->time),
		.flags = fxb_le16(fxb_card_flags(card)),
		.peak = fxb_le16(card->last_peak),
		.tx_lead = fxb_le16((uint16_t)(card->player.next - card->time)),
		.tx_frames = fxb_sender_slots_used(&card->sender),
	};
}

static void report_counters(struct fxb_card *card)
{
	struct fxb_counters *msg = &card->scratch.counters;

	card->counter[FXB_COUNT_RX_BAD_FCS] =
		card->earlier_bad_frames + fxb_receiver_bad_frames(&card->receiver);
	card->counter[FXB_COUNT_TX_LATE_SAMPLES] = card->player.late_samples;
	card->counter[FXB_COUNT_TX_UNDERRUNS] = card->player.underruns + card->output_gaps;

	msg->header =
		fxb_header(FXB_MSG_COUNTERS, FXB_LENGTH(fxb_counters, value, FXB_COUNTER_COUNT));
	for (size_t i = 0; i < FXB_COUNTER_COUNT; i++)
		msg->value[i] = fxb_le32(card->counter[i]);
	fxb_report(card, &msg->header);
}

void fxb_report_asked(struct fxb_card *card, uint32_t mask)
{
	if (mask & FXB_MASK(FXB_MSG_IDENTITY))
		report_identity(card);
	if (mask & FXB_MASK(FXB_MSG_SETTINGS)) {
		fxb_config_report(&card->config, &card->scratch.settings);
		fxb_report(card, &card->scratch.header);
	}
	if (mask & FXB_MASK(FXB_MSG_STATE)) {
		struct fxb_state state = state_of(card);

		fxb_report(card, &state.header);
	}
	if (mask & FXB_MASK(FXB_MSG_COUNTERS))
		report_counters(card);
}

void fxb_report_frame(void *context, const struct fxb_frame *frame)
{
	struct fxb_card *card = context;
	struct fxb_rx_frame *msg = &card->scratch.rx_frame;

	card->counter[FXB_COUNT_RX_FRAMES]++;
	card->counter[FXB_COUNT_RX_CORRECTED] += frame->corrected != 0;
	if (!(card->streams & FXB_MASK(FXB_MSG_RX_FRAME)))
		return;

	__builtin_memset(msg, 0, offsetof(struct fxb_rx_frame, data));
	msg->header = fxb_header(FXB_MSG_RX_FRAME, FXB_LENGTH(fxb_rx_frame, data, frame->size));
	msg->time = fxb_le32(card->time + FXB_BLOCK - frame->age);
	msg->level = fxb_le16((uint16_t)frame->level);
	msg->twist = fxb_le16((uint16_t)frame->twist);
	msg->offset = fxb_le16((uint16_t)frame->offset);
	msg->mode = (uint8_t)card->config.value[FXB_SET_MODE];
	msg->flags = frame->flags;
	msg->corrected = frame->corrected;

	/* At 9600 baud the offset is the audio's DC, which would be only the board's own bias. */
	if (card->board->ac_coupled && msg->mode == FXB_MODE_G3RUH9600) {
		msg->offset = 0;
		msg->flags |= FXB_FRAME_NO_OFFSET;
	}
	__builtin_memcpy(msg->data, frame->data, frame->size);
	fxb_report(card, &msg->header);
}

void fxb_report_block(struct fxb_card *card, const int16_t block[FXB_BLOCK])
{
	struct fxb_audio *msg = &card->scratch.audio;

	msg->header = fxb_header(FXB_MSG_RX_WIDE, FXB_LENGTH(fxb_audio, sample, FXB_BLOCK));
	msg->time = fxb_le32(card->time);
	msg->flags = msg->reserved = 0;
	for (int i = 0; i < FXB_BLOCK; i++)
		msg->sample[i] = fxb_le16((uint16_t)block[i]);
	fxb_report(card, &msg->header);
}

void fxb_report_done(struct fxb_card *card)
{
	const struct fxb_slot *slot;

	while ((slot = fxb_sender_done(&card->sender, fxb_card_proven_time(card)))) {
		struct fxb_tx_done msg = fxb_tx_done(slot->id, slot->done_time, slot->status);

		if (!try_send(card, &msg.header))
			return;
		card->counter[slot->status == FXB_OK ? FXB_COUNT_TX_FRAMES :
						       FXB_COUNT_TX_ABORTED]++;
		fxb_sender_release(&card->sender);
	}
}

void fxb_report_news(struct fxb_card *card)
{
	bool heartbeat = !card->until_heartbeat_ms--;
	uint16_t flags;

	fxb_report_done(card);
	if (heartbeat) {
		card->until_heartbeat_ms = FXB_HEARTBEAT_MS - 1;
		card->last_peak = card->peak;
		card->peak = 0;
	}

	flags = fxb_card_flags(card);
	if ((heartbeat || flags != card->reported_flags) &&
	    card->streams & FXB_MASK(FXB_MSG_STATE)) {
		struct fxb_state state = state_of(card);

		if (try_send(card, &state.header))
			card->reported_flags = flags;
	}
}
