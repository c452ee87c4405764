// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/card.h"

#include "core/math/filter.h"
#include "core/math/hash.h"
#include "core/card/report.h"

#define RX_SCALE_BITS 10
#define LATENCY_NEWS_MS 4U /* a smaller rise is well within what a host allows for transit */
#define KEYING_SLACK_MS 150 /* no over has less than this ahead of its text; Morse has least */

static uint32_t air_time(const struct fxb_card *card)
{
	return card->time + card->guard.round_trip_ms * FXB_BLOCK;
}

static void start_receiver(struct fxb_card *card)
{
	struct fxb_modem_config modem = fxb_config_modem(&card->config);

	fxb_receiver_init(&card->receiver, &modem, fxb_report_frame, card);
}

static void set_scales(struct fxb_card *card)
{
	card->tx_scale = (card->config.value[FXB_SET_TX_LEVEL] << 15) / 100;
	card->rx_scale = (card->config.value[FXB_SET_RX_GAIN] << RX_SCALE_BITS) / 100;
}

void fxb_card_init(struct fxb_card *card, const struct fxb_board *board)
{
	__builtin_memset(card, 0, sizeof(*card));
	card->board = board;
	fxb_config_init(&card->config);
	set_scales(card);
	start_receiver(card);
	fxb_sender_init(&card->sender, fxb_hash(board->serial, __builtin_strlen(board->serial)));
	fxb_player_seek(&card->player, air_time(card));
	fxb_report_asked(card, FXB_MASK(FXB_MSG_IDENTITY));
}

void fxb_card_set_latency(struct fxb_card *card, unsigned int round_trip_ms, unsigned int input_ms)
{
	if (round_trip_ms > FXB_MAX_LATENCY_MS)
		round_trip_ms = FXB_MAX_LATENCY_MS;
	/* A host that went by the old lead until the next heartbeat would send too late. */
	if (round_trip_ms > card->guard.round_trip_ms + LATENCY_NEWS_MS)
		card->until_heartbeat_ms = 0;
	card->guard.round_trip_ms = (uint16_t)round_trip_ms;
	card->guard.input_ms = (uint16_t)(input_ms < round_trip_ms ? input_ms : round_trip_ms);
	fxb_player_seek(&card->player, air_time(card));
}

static void abort_sending(struct fxb_card *card, enum fxb_status why)
{
	fxb_guard_unkey(&card->guard);
	fxb_sender_abort(&card->sender, fxb_card_proven_time(card), why);
	fxb_player_abort(&card->player);
}

static void break_sending(struct fxb_card *card, enum fxb_status why)
{
	if (fxb_sender_cut(&card->sender, card->time, why))
		fxb_guard_unkey(&card->guard);
	card->gap = true;
}

static void lose_output(struct fxb_card *card)
{
	if (!card->guard.pending_ms)
		return; /* it was silence */
	card->output_gaps += !card->loss_counted;
	card->loss_counted = true;
	break_sending(card, FXB_ERR_GAP);
}

/* Why nothing can be sent now, if so. */
static enum fxb_status obstacle(const struct fxb_card *card)
{
	if (card->keying == FXB_KEYING_LOST || card->keying == FXB_KEYING_NONE)
		return FXB_ERR_NO_PTT;
	return card->offline ? FXB_ERR_ABORTED : FXB_OK;
}

static void refuse(struct fxb_card *card, uint8_t command, enum fxb_status status, uint16_t key)
{
	struct fxb_refused msg = fxb_refused(command, status, key);

	fxb_report(card, &msg.header);
}

static void command_set(struct fxb_card *card, const struct fxb_settings *msg)
{
	struct fxb_config before = card->config;
	uint16_t key = 0;
	enum fxb_status status = fxb_config_apply(&card->config, msg, &key);

	if (status != FXB_OK) {
		refuse(card, FXB_CMD_SET, status, key);
		return;
	}

	set_scales(card);
	if (fxb_config_receiver_differs(&before, &card->config)) {
		card->earlier_bad_frames += fxb_receiver_bad_frames(&card->receiver);
		start_receiver(card);
	}
	fxb_report_asked(card, FXB_MASK(FXB_MSG_SETTINGS));
}

static void command_frame(struct fxb_card *card, const struct fxb_tx_frame *msg)
{
	enum fxb_status status = obstacle(card);

	if (status == FXB_OK)
		status = fxb_sender_queue(&card->sender, msg);
	if (status != FXB_OK) {
		struct fxb_tx_done done = fxb_tx_done(fxb_le32(msg->id), card->time, status);

		card->counter[FXB_COUNT_TX_ABORTED]++;
		fxb_report(card, &done.header);
	}
}

static void command_audio(struct fxb_card *card, const struct fxb_audio *msg)
{
	enum fxb_status status = obstacle(card);

	if (status == FXB_OK && card->guard.rest_ms) {
		card->guard.rest_ms = FXB_REST_MS; /* a runaway host never gets the key back */
		status = FXB_ERR_KEY_LIMIT;
	}
	if (status == FXB_OK)
		status = fxb_player_queue(&card->player, msg);
	if (status != FXB_OK)
		refuse(card, FXB_CMD_TX_AUDIO, status, 0);
}

static void command_bootloader(struct fxb_card *card, const struct fxb_bootloader *msg)
{
	if (!card->board->enter_bootloader) {
		refuse(card, FXB_CMD_BOOTLOADER, FXB_ERR_UNSUPPORTED, 0);
	} else if (fxb_le32(msg->magic) != FXB_BOOTLOADER_MAGIC) {
		refuse(card, FXB_CMD_BOOTLOADER, FXB_ERR_RANGE, 0);
	} else {
		abort_sending(card, FXB_ERR_ABORTED);
		card->board->enter_bootloader(card->board->context);
	}
}

void fxb_card_command(struct fxb_card *card, const union fxb_message *msg)
{
	/* Not for other types: a link that echoes must not pass for a host. */
	if (msg->header.type >= FXB_CMD_KEEPALIVE)
		card->guard.host_silent_ms = 0;

	switch (msg->header.type) {
	case FXB_CMD_QUERY:
		fxb_report_asked(card, fxb_le32(msg->mask.mask));
		break;
	case FXB_CMD_SUBSCRIBE:
		card->streams = fxb_le32(msg->mask.mask);
		break;
	case FXB_CMD_SET:
		command_set(card, &msg->settings);
		break;
	case FXB_CMD_TX_FRAME:
		command_frame(card, &msg->tx_frame);
		break;
	case FXB_CMD_TX_AUDIO:
		command_audio(card, &msg->audio);
		break;
	case FXB_CMD_ABORT:
		abort_sending(card, FXB_ERR_ABORTED);
		fxb_report_done(card);
		break;
	case FXB_CMD_BOOTLOADER:
		command_bootloader(card, &msg->bootloader);
		break;
	default:
		break;
	}
}

/* Applies the gain. Returns the peak before or after it, whichever is higher. */
static uint16_t scale_input(const struct fxb_card *card, const int16_t *in, int16_t *scaled)
{
	int32_t peak = 0;

	for (int i = 0; i < FXB_BLOCK; i++) {
		int32_t size = in[i] < 0 ? -in[i] : in[i];

		peak = size > peak ? size : peak;
		scaled[i] = fxb_saturate(in[i] * card->rx_scale >> RX_SCALE_BITS);
	}
	if (peak < FXB_CLIP_LEVEL)
		peak = peak * card->rx_scale >> RX_SCALE_BITS;
	return (uint16_t)fxb_saturate(peak);
}

static void receive(struct fxb_card *card, const int16_t in[FXB_BLOCK])
{
	int16_t block[FXB_BLOCK];
	uint16_t peak = scale_input(card, in, block);

	if (peak > card->peak)
		card->peak = peak;

	if (card->streams & FXB_MASK(FXB_MSG_RX_AUDIO)) {
		uint16_t flags = (card->guard.deaf_ms ? FXB_AUDIO_KEYED : 0) |
				 (peak >= FXB_CLIP_LEVEL ? FXB_AUDIO_CLIPPED : 0) |
				 (card->gap ? FXB_AUDIO_GAP : 0);
		const struct fxb_header *msg =
			fxb_recorder_run(&card->recorder, card->time, block, flags);

		if (card->board->wide_audio)
			fxb_report_block(card, block);
		if (msg && fxb_report(card, msg))
			card->gap = false;
	} else {
		card->gap = false;
	}

	/* Many radios and interfaces hand our own signal back. */
	if (card->guard.deaf_ms && !card->config.value[FXB_SET_FULL_DUPLEX])
		__builtin_memset(block, 0, sizeof(block));
	fxb_receiver_run(&card->receiver, block, FXB_BLOCK);
}

/* Audio has its times to keep, so frames wait for it; only a frame already begun does not. */
static enum fxb_source transmit(struct fxb_card *card, int16_t out[FXB_BLOCK])
{
	struct fxb_channel channel = {
		.air_time = air_time(card),
		.carrier = fxb_receiver_carrier(&card->receiver),
		.deaf = card->guard.pending_ms || card->guard.deaf_ms,
		.yield = fxb_player_busy(&card->player) || card->guard.rest_ms || card->output_lost,
		.unconfirmed = card->keying != FXB_KEYING_CONFIRMED,
		.keying = card->keying_ms,
	};

	if (fxb_sender_run(&card->sender, &card->config, &channel, out)) {
		fxb_player_seek(&card->player, channel.air_time + FXB_BLOCK);
		return FXB_SOURCE_FRAMES;
	}
	return fxb_player_run(&card->player, out) ? FXB_SOURCE_AUDIO : FXB_SOURCE_NONE;
}

/* Returns false if the guard has stopped the transmission. */
static bool guard_allows(struct fxb_card *card, enum fxb_source source)
{
	bool busy = fxb_sender_busy(&card->sender) || fxb_player_busy(&card->player);
	enum fxb_status verdict = fxb_guard_run(&card->guard, &card->config, source, busy);

	if (verdict == FXB_OK)
		return true;
	card->counter[verdict == FXB_ERR_KEY_LIMIT ? FXB_COUNT_GUARD_TRIPS :
						     FXB_COUNT_HOST_TIMEOUTS]++;
	abort_sending(card, verdict);
	return false;
}

/* Audio does not wait for the host or the radio, so what they missed is lost. */
static void watch_audio(struct fxb_card *card, enum fxb_source source)
{
	uint32_t faults = card->player.late_samples + card->player.underruns;
	bool awaited = fxb_guard_ptt(&card->guard) && card->keying != FXB_KEYING_CONFIRMED;

	card->keying_ms = awaited ? card->keying_ms + 1 : 0;
	if (faults != card->player_faults ||
	    (source == FXB_SOURCE_AUDIO &&
	     card->keying_ms > card->guard.input_ms + KEYING_SLACK_MS))
		card->gap = true;
	card->player_faults = faults;

	if (card->output_lost)
		lose_output(card);
	else
		card->loss_counted = false;
}

bool fxb_card_run(struct fxb_card *card, const int16_t in[FXB_BLOCK], int16_t out[FXB_BLOCK])
{
	enum fxb_source source;

	receive(card, in);
	source = transmit(card, out);

	if (guard_allows(card, source) && source != FXB_SOURCE_NONE) {
		for (int i = 0; i < FXB_BLOCK; i++)
			out[i] = (int16_t)(out[i] * card->tx_scale >> 15);
	} else {
		__builtin_memset(out, 0, FXB_BLOCK * sizeof(out[0]));
	}

	watch_audio(card, source);
	card->time += FXB_BLOCK;
	card->counter[FXB_COUNT_KEYED_MS] += fxb_guard_ptt(&card->guard);
	fxb_report_news(card);
	return fxb_guard_ptt(&card->guard);
}

void fxb_card_skip(struct fxb_card *card, uint32_t blocks)
{
	lose_output(card); /* since each block in makes a block out */
	card->time += blocks * FXB_BLOCK;
	card->counter[FXB_COUNT_RX_LOST_SAMPLES] += blocks * FXB_BLOCK;
	if (fxb_guard_ptt(&card->guard))
		card->guard.keyed_ms += blocks;
	fxb_player_seek(&card->player, air_time(card));
}

void fxb_card_set_output_lost(struct fxb_card *card, bool lost)
{
	card->output_lost = lost;
	if (lost)
		lose_output(card);
}

void fxb_card_host_lost(struct fxb_card *card)
{
	abort_sending(card, FXB_ERR_HOST_GONE);
	card->streams = 0;

	/* The next host would not know these ids. */
	while (fxb_sender_done(&card->sender, card->time)) {
		card->counter[FXB_COUNT_TX_ABORTED]++;
		fxb_sender_release(&card->sender);
	}
}

void fxb_card_set_offline(struct fxb_card *card, bool offline)
{
	card->offline = offline;
	if (offline)
		abort_sending(card, FXB_ERR_ABORTED);
}

void fxb_card_set_keying(struct fxb_card *card, enum fxb_keying keying)
{
	if (keying == card->keying)
		return;
	if (keying == FXB_KEYING_LOST || keying == FXB_KEYING_NONE) {
		abort_sending(card, FXB_ERR_NO_PTT);
		card->gap |= card->unproven;
	} else if (card->keying == FXB_KEYING_CONFIRMED && fxb_guard_ptt(&card->guard)) {
		break_sending(card, FXB_ERR_NO_PTT);
	}
	card->keying = keying;
}

void fxb_card_set_unproven(struct fxb_card *card, uint32_t ms)
{
	uint32_t time = card->time - ms * FXB_BLOCK;

	/* A host may leave when PTT falls, so it hears of a gap first. */
	if (!ms || card->keying == FXB_KEYING_LOST) {
		card->unproven &= card->gap;
		return;
	}
	if (!card->unproven || fxb_ticks(card->proven_time, time) > 0)
		card->proven_time = time;
	card->unproven = true;
}

void fxb_card_set_host_silence(struct fxb_card *card, uint32_t ms)
{
	card->guard.host_silent_ms = ms;
}

bool fxb_card_busy(const struct fxb_card *card)
{
	return fxb_sender_slots_used(&card->sender) || fxb_player_busy(&card->player) ||
	       card->guard.pending_ms || fxb_guard_ptt(&card->guard);
}

void fxb_card_link_error(struct fxb_card *card)
{
	card->counter[FXB_COUNT_LINK_ERRORS]++;
}
