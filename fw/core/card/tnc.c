// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/tnc.h"

#include "core/math/hash.h"

#define ID_WANTS_ACK 0x10000 /* with the client's id in the low bits */

#define CALL_LETTERS 6
#define ADDRESS_SIZE 7
#define ADDRESS_LAST 0x01

static void write_to_client(struct fxb_tnc *tnc, const uint8_t *bytes, size_t size)
{
	if (!tnc->write(tnc->board->context, bytes, size))
		tnc->card->counter[FXB_COUNT_LINK_DROPS]++;
}

static bool send_to_host(struct fxb_tnc *tnc, const struct fxb_header *msg)
{
	return tnc->board->send(tnc->board->context, msg);
}

static bool host_is_silent(const struct fxb_card *card)
{
	return card->guard.host_silent_ms >= card->config.value[FXB_SET_HOST_TIMEOUT_MS];
}

static bool report_done(struct fxb_tnc *tnc, const struct fxb_tx_done *done)
{
	uint8_t ack[FXB_KISS_MAX_SIZE(FXB_KISS_ID_SIZE)];
	uint32_t id = fxb_le32(done->id);

	/* A host that died with its queue full must not hold the slots for ever. */
	if (!tnc->sending)
		return send_to_host(tnc, &done->header) ||
		       (!fxb_tnc_has_room(tnc) && host_is_silent(tnc->card));

	tnc->sending--;
	if (id & ID_WANTS_ACK && done->status == FXB_OK)
		write_to_client(tnc, ack, fxb_kiss_encode_ack(ack, (uint16_t)id));
	return true;
}

static bool is_echo(const struct fxb_tnc *tnc, const struct fxb_kiss_request *request)
{
	uint32_t hash = fxb_hash(request->data, request->size);

	for (size_t i = 0; i < FXB_TNC_ECHO_FRAMES; i++)
		if (tnc->given[i].hash == hash && tnc->read_ms - tnc->given[i].ms < FXB_TNC_ECHO_MS)
			return true;
	return false;
}

static bool report_frame(struct fxb_tnc *tnc, const struct fxb_rx_frame *frame)
{
	size_t size = FXB_ITEMS(frame, data), i = tnc->next_given++ % FXB_TNC_ECHO_FRAMES;

	tnc->given[i].hash = fxb_hash(frame->data, size);
	tnc->given[i].ms = tnc->read_ms;
	/* In full duplex the client hears its own frames, and may well send one twice. */
	if (tnc->sending && tnc->card->config.value[FXB_SET_FULL_DUPLEX])
		tnc->given[i].ms -= FXB_TNC_ECHO_MS - FXB_TNC_DUPLEX_ECHO_MS;
	write_to_client(tnc, tnc->encoded, fxb_kiss_encode_data(tnc->encoded, frame->data, size));
	return !(tnc->host_streams & FXB_MASK(FXB_MSG_RX_FRAME)) ||
	       send_to_host(tnc, &frame->header);
}

/* A host takes frames that it did not send for a dead program's, and aborts them. */
static bool report_state(struct fxb_tnc *tnc, struct fxb_state state)
{
	if (tnc->sending)
		state.tx_frames = 0;
	return send_to_host(tnc, &state.header);
}

static bool report(void *context, const struct fxb_header *msg)
{
	struct fxb_tnc *tnc = context;

	switch (msg->type) {
	case FXB_MSG_TX_DONE:
		return report_done(tnc, (const struct fxb_tx_done *)msg);
	case FXB_MSG_RX_FRAME:
		return report_frame(tnc, (const struct fxb_rx_frame *)msg);
	case FXB_MSG_STATE:
		return report_state(tnc, *(const struct fxb_state *)msg);
	case FXB_MSG_SETTINGS:
		/* The client's changes are news to a host, but would pile up where none listens. */
		if (tnc->setting && !tnc->host_streams)
			return true;
		return send_to_host(tnc, msg);
	default:
		return send_to_host(tnc, msg);
	}
}

static void enter_bootloader(void *context)
{
	const struct fxb_tnc *tnc = context;

	tnc->board->enter_bootloader(tnc->board->context);
}

static void subscribe(struct fxb_tnc *tnc, uint32_t host_streams)
{
	tnc->host_streams = host_streams;
	tnc->card->streams = host_streams | FXB_MASK(FXB_MSG_RX_FRAME);
}

/* What comes before the next FXB_KISS_END is no frame. */
static void await_frame(struct fxb_tnc *tnc)
{
	tnc->decoder.damaged = true;
}

void fxb_tnc_init(struct fxb_tnc *tnc, struct fxb_card *card, const struct fxb_board *board,
		  fxb_tnc_write_fn *write)
{
	__builtin_memset(tnc, 0, sizeof(*tnc));
	tnc->card = card;
	tnc->board = board;
	tnc->write = write;
	tnc->as_board = *board;
	tnc->as_board.context = tnc;
	tnc->as_board.send = report;
	tnc->as_board.enter_bootloader = board->enter_bootloader ? enter_bootloader : NULL;
	fxb_card_init(card, &tnc->as_board);
	subscribe(tnc, 0);
	await_frame(tnc);
}

/* Lowering is safe at any time. @key is the first setting at fault. */
static bool raises_level_or_limit(const struct fxb_config *config, const struct fxb_settings *msg,
				  uint16_t *key)
{
	for (size_t i = 0; i < FXB_ITEMS(msg, item); i++) {
		*key = fxb_le16(msg->item[i].key);
		if ((*key == FXB_SET_TX_LEVEL || fxb_config_is_limit(*key)) &&
		    fxb_le32(msg->item[i].value) > config->value[*key])
			return true;
	}
	return false;
}

static bool upsets_client(const struct fxb_tnc *tnc, const union fxb_message *msg, uint16_t *key)
{
	switch (msg->header.type) {
	case FXB_CMD_TX_FRAME:
	case FXB_CMD_TX_AUDIO:
	case FXB_CMD_BOOTLOADER:
		return true;
	case FXB_CMD_SET:
		return raises_level_or_limit(&tnc->card->config, &msg->settings, key);
	default:
		return false;
	}
}

static void refuse_host(struct fxb_tnc *tnc, const union fxb_message *msg, uint16_t key)
{
	struct fxb_card *card = tnc->card;
	struct fxb_refused refused = fxb_refused(msg->header.type, FXB_ERR_BUSY, key);
	struct fxb_tx_done done = fxb_tx_done(fxb_le32(msg->tx_frame.id), card->time, FXB_ERR_BUSY);
	bool frame = msg->header.type == FXB_CMD_TX_FRAME;

	card->counter[FXB_COUNT_TX_ABORTED] += frame;
	if (!send_to_host(tnc, frame ? &done.header : &refused.header))
		card->counter[FXB_COUNT_LINK_DROPS]++;
}

void fxb_tnc_host_command(struct fxb_tnc *tnc, const union fxb_message *msg)
{
	uint8_t type = msg->header.type;
	uint16_t key = 0;
	bool refused = tnc->sending && upsets_client(tnc, msg, &key);

	if (refused || type == FXB_CMD_TX_AUDIO)
		tnc->yield_ms = FXB_TNC_YIELD_MS;
	if (refused)
		refuse_host(tnc, msg, key);
	else
		fxb_card_command(tnc->card, msg);
	if (type == FXB_CMD_SUBSCRIBE)
		subscribe(tnc, fxb_le32(msg->mask.mask));
}

void fxb_tnc_host_lost(struct fxb_tnc *tnc)
{
	if (!tnc->sending)
		fxb_card_host_lost(tnc->card);
	subscribe(tnc, 0);
}

void fxb_tnc_client_lost(struct fxb_tnc *tnc)
{
	if (tnc->sending) {
		fxb_card_host_lost(tnc->card);
		subscribe(tnc, tnc->host_streams);
	}
	tnc->sending = 0;
	tnc->waiting.action = FXB_KISS_SKIP;
	await_frame(tnc);
}

/* Each of the two that carry out a request returns false if it must wait. */
static bool try_to_send(struct fxb_tnc *tnc, const struct fxb_kiss_request *request)
{
	union fxb_message *msg = &tnc->command;

	if (tnc->yield_ms ||
	    (tnc->sending ? tnc->sending == FXB_TX_SLOTS : fxb_card_busy(tnc->card)))
		return false;

	msg->header = fxb_header(FXB_CMD_TX_FRAME, FXB_LENGTH(fxb_tx_frame, data, request->size));
	msg->tx_frame.id = fxb_le32(request->wants_ack ? ID_WANTS_ACK | request->ack_id : 0);
	__builtin_memcpy(msg->tx_frame.data, request->data, request->size);
	tnc->sending++;
	fxb_card_command(tnc->card, msg);
	return true;
}

/* What was queued before a change, by either user, goes out as it was meant to. */
static bool try_to_set(struct fxb_tnc *tnc, const struct fxb_kiss_request *request)
{
	struct fxb_config trial = tnc->card->config;
	union fxb_message *msg = &tnc->command;
	uint16_t key;

	msg->header = fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, 1));
	msg->settings.item[0] = fxb_setting(request->key, request->value);
	if (fxb_config_apply(&trial, &msg->settings, &key) != FXB_OK ||
	    tnc->card->config.value[request->key] == request->value)
		return true;
	if (tnc->yield_ms || fxb_card_busy(tnc->card))
		return false;

	tnc->setting = true;
	fxb_card_command(tnc->card, msg);
	tnc->setting = false;
	return true;
}

static void serve_client(struct fxb_tnc *tnc)
{
	const struct fxb_kiss_request *request = &tnc->waiting;

	if ((request->action == FXB_KISS_SEND && try_to_send(tnc, request)) ||
	    (request->action == FXB_KISS_SET && try_to_set(tnc, request)))
		tnc->waiting.action = FXB_KISS_SKIP;
}

void fxb_tnc_tick(struct fxb_tnc *tnc)
{
	tnc->read_ms += fxb_tnc_has_room(tnc);
	if (tnc->yield_ms)
		tnc->yield_ms--;
	if (tnc->decoder.size && ++tnc->pause_ms >= FXB_TNC_PAUSE_MS)
		await_frame(tnc);
	serve_client(tnc);

	/* KISS has no keepalive. Its frames end by themselves, and within the key-down limit. */
	if (tnc->sending)
		fxb_card_set_host_silence(tnc->card, 0);
}

/*
 * Other programs probe serial ports with SLIP, which is KISS to the eye, and
 * text may hold any byte. Neither begins as AX.25 does: with an address whose
 * bytes are even, and then a callsign shifted left.
 */
static bool has_addresses(const uint8_t *frame)
{
	bool has_letter = false;

	for (int i = 0; i < ADDRESS_SIZE + CALL_LETTERS; i++)
		if (frame[i] & ADDRESS_LAST)
			return false;

	for (int i = ADDRESS_SIZE; i < ADDRESS_SIZE + CALL_LETTERS; i++) {
		uint8_t c = frame[i] >> 1;

		if (c >= 'A' && c <= 'Z')
			has_letter = true;
		else if (c != ' ' && (c < '0' || c > '9'))
			return false;
	}
	return has_letter;
}

static struct fxb_kiss_request hardware_setting(const uint8_t *data, size_t size)
{
	if (size == 1)
		return (struct fxb_kiss_request){ FXB_KISS_SET, .key = FXB_SET_MODE,
						  .value = data[0] };
	if (size == 4 && data[0] == FXB_TNC_SETTING && !fxb_config_is_limit(data[1]))
		return (struct fxb_kiss_request){ FXB_KISS_SET, .key = data[1],
						  .value = (uint32_t)(data[2] << 8 | data[3]) };
	return (struct fxb_kiss_request){ FXB_KISS_SKIP };
}

static void take_request(struct fxb_tnc *tnc, struct fxb_kiss_request request)
{
	if (request.action == FXB_KISS_SET_HARDWARE)
		request = hardware_setting(request.data, request.size);

	if (request.action == FXB_KISS_SEND &&
	    (request.size < FXB_MIN_FRAME || request.size > FXB_MAX_FRAME ||
	     !has_addresses(request.data) || is_echo(tnc, &request))) {
		tnc->card->counter[FXB_COUNT_TX_ABORTED]++;
	} else if (request.action != FXB_KISS_DAMAGED) {
		tnc->waiting = request;
		serve_client(tnc);
	}
}

void fxb_tnc_put(struct fxb_tnc *tnc, uint8_t byte)
{
	tnc->pause_ms = 0;
	if (byte == FXB_KISS_END)
		take_request(tnc, fxb_kiss_end(&tnc->decoder));
	else
		fxb_kiss_add(&tnc->decoder, byte);
}
