// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/packet/radio.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define TICKS_PER_MS (FXB_CLOCK_HZ / 1000)
#define MS_PER_S 1000
#define MS_PER_MINUTE 60000

/* A step beyond this, either way, is a card that has started afresh. */
#define MAX_CLOCK_STEP_MS 10000

/* Links and queues stand still this long for a card that has vanished. */
#define CARD_PATIENCE_MS 60000

#define SIGN_OFF_MS 5000

const struct option_spec station_options[] = {
	{ "pcap", OPTION_PATH, "FILE",
	  "add every frame, heard or sent, to a capture for Wireshark" },
	{ "digipeat", OPTION_FLAG, NULL, "repeat frames that name our callsign in their path" },
	{ "beacon", OPTION_INTEGER, "MINUTES", "identify at the start, and then this often", 1,
	  1440 },
	{ "beacon-text", OPTION_TEXT, "TEXT", "what the beacon says (default: our callsign)" },
	{ "beacon-to", OPTION_TEXT, "DEST,VIA", "its destination and digipeaters (default ID)" },
	{ "maxframe", OPTION_INTEGER, "N", "frames sent before an acknowledgement (default 4)", 1,
	  FRAME_MODULUS - 1 },
	{ "paclen", OPTION_INTEGER, "BYTES", "data in each frame of a link (default 256)", 32,
	  1024 },
	{ "retry", OPTION_INTEGER, "N", "repeats before a link gives up (default 10)", 1, 100 },
	{ "frack", OPTION_NUMBER, "SECONDS",
	  "the wait for an answer, until a round trip has been measured (default 3)", 0.5, 60 },
	{ "check", OPTION_INTEGER, "SECONDS",
	  "the silence after which a link is checked (default 300)", 10, 86400 },
	{ 0 },
};

static struct link_config link_config_from(const struct args *args)
{
	struct link_config config = LINK_DEFAULTS;

	config.window = args_integer(args, "maxframe", config.window);
	config.packet_size = args_integer(args, "paclen", config.packet_size);
	config.retries = args_integer(args, "retry", config.retries);
	if (args_has(args, "frack"))
		config.first_t1_ms = (unsigned int)(args_number(args, "frack", 0) * MS_PER_S);
	if (args_has(args, "check"))
		config.idle_ms = args_integer(args, "check", 0) * MS_PER_S;
	return config;
}

static int read_beacon(struct station_config *config, const struct args *args, struct error *err)
{
	struct callsign_text call = callsign_format(&config->call);
	const char *text = args_text(args, "beacon-text", call.text);

	config->beacon_ms = args_integer(args, "beacon", 0) * MS_PER_MINUTE;
	if (!config->beacon_ms && (args_has(args, "beacon-text") || args_has(args, "beacon-to")))
		return fail(err, "say how often the beacon goes out, with --beacon MINUTES");
	if (strlen(text) > BEACON_MAX_TEXT)
		return fail(err, "--beacon-text is at most %d bytes", BEACON_MAX_TEXT);

	append(config->beacon_text, sizeof(config->beacon_text), "%s", text);
	config->beacon_route.source = config->call;
	if (route_parse_path(&config->beacon_route, args_text(args, "beacon-to", "ID"), err))
		return error_prefix(err, "--beacon-to");
	return 0;
}

static int read_call(struct callsign *call, const struct args *args,
		     const struct settings *settings, struct error *err)
{
	const char *text = station_call(args, settings);

	if (!text || !callsign_parse(call, text, err))
		return 0;
	if (args_has(args, "call"))
		return -1;

	/* G4ABC/P is right for RTTY, and no reason to refuse to listen. */
	notice("%s: %s; give --call", settings_path(settings), err->text);
	return 0;
}

int packet_radio_need_call(const struct packet_radio *radio, const char *purpose, struct error *err)
{
	if (station_config(radio->station)->call.base[0])
		return 0;
	return fail_usage(err, "%s needs a callsign: give --call, or set call in %s", purpose,
			  settings_path(radio->settings));
}

int packet_radio_prepare(struct packet_radio *radio, const struct args *args, struct error *err)
{
	struct station_config config = {
		.link = link_config_from(args),
		.digipeat = args_has(args, "digipeat"),
	};

	radio->settings = settings_load(err);
	if (!radio->settings)
		return -1;
	if (read_call(&config.call, args, radio->settings, err) ||
	    read_beacon(&config, args, err)) {
		err->usage = true;
		return -1;
	}

	radio->station = station_create(&config);
	if (config.digipeat || config.beacon_ms)
		return packet_radio_need_call(radio, config.digipeat ? "--digipeat" : "--beacon",
					      err);
	return 0;
}

static void record(struct station_user *user, const uint8_t *data, size_t size)
{
	struct packet_radio *radio = container_of(user, struct packet_radio, recorder);
	struct error err;

	if (!radio->capture || !capture_write(radio->capture, capture_now_us(), data, size, &err))
		return;

	/* A full disk is no reason to drop the links. */
	notice("%s; the capture has stopped", err.text);
	capture_close(radio->capture);
	radio->capture = NULL;
}

static void record_heard(struct station_user *user, const struct reception *reception)
{
	record(user, reception->data, reception->size);
}

static void record_sent(struct station_user *user, const struct outgoing *frame)
{
	record(user, frame->data, frame->size);
}

int packet_radio_open(struct packet_radio *radio, const struct args *args, struct error *err)
{
	radio->card = open_card(args, radio->settings, OPEN_RECONNECT, err);
	if (!radio->card)
		return -1;
	if (!(fxb_le32(card_identity(radio->card)->features) & FXB_FEATURE_FRAMES))
		return fail(err, "%s has no packet modem: choose another with --card",
			    card_spec(radio->card));

	if (args_has(args, "pcap")) {
		radio->capture = capture_open(args_text(args, "pcap", NULL), err);
		if (!radio->capture)
			return -1;
		radio->recorder =
			(struct station_user){ .heard = record_heard, .sent = record_sent };
		station_join(radio->station, &radio->recorder);
	}
	radio->present_ms = monotonic_ms();
	return card_subscribe(radio->card, FXB_MASK(FXB_MSG_RX_FRAME), err);
}

/* The card's clock, not the host's: a host that was held up must not think an answer late. */
static void follow_clock(struct packet_radio *radio, __le32 time)
{
	int32_t step_ms = fxb_ticks(radio->clock, fxb_le32(time)) / TICKS_PER_MS;

	if (!radio->clock_running || abs(step_ms) > MAX_CLOCK_STEP_MS) {
		radio->clock = fxb_le32(time);
		radio->clock_running = true;
	} else if (step_ms > 0) {
		radio->clock += (uint32_t)step_ms * TICKS_PER_MS;
		station_advance(radio->station, step_ms);
	}
}

static void follow_state(struct packet_radio *radio, const struct fxb_state *state)
{
	uint16_t flags = fxb_le16(state->flags);
	bool heeds_carrier = !card_setting(radio->card, FXB_SET_FULL_DUPLEX);

	follow_clock(radio, state->time);
	station_set_channel(radio->station, heeds_carrier && flags & FXB_STATE_CARRIER,
			    flags & FXB_STATE_PTT);
}

static void frame_left(struct packet_radio *radio, const struct fxb_tx_done *done)
{
	if (done->status == FXB_OK)
		follow_clock(radio, done->time);
	else if (done->status != FXB_ERR_ABORTED)
		notice("a frame was not sent: %s", card_status_text(done->status));
	station_frame_left(radio->station, fxb_le32(done->id), done->status == FXB_OK);
}

void packet_radio_message(struct packet_radio *radio, const union fxb_message *msg)
{
	switch (msg->header.type) {
	case FXB_MSG_STATE:
		follow_state(radio, &msg->state);
		break;
	case FXB_MSG_RX_FRAME:
		follow_clock(radio, msg->rx_frame.time);
		station_receive(radio->station, &msg->rx_frame);
		break;
	case FXB_MSG_TX_DONE:
		frame_left(radio, &msg->tx_done);
		break;
	default:
		break;
	}
}

/* Lets links time out, and keeps stale frames from going out when the card is back. */
static void run_without_card(struct packet_radio *radio, unsigned int elapsed_ms)
{
	const struct outgoing *frame;

	station_set_channel(radio->station, false, false);
	station_advance(radio->station, elapsed_ms);
	while ((frame = station_next_frame(radio->station)))
		station_frame_left(radio->station, frame->id, false);
}

void packet_radio_transmit(struct packet_radio *radio)
{
	int64_t now_ms = monotonic_ms(), elapsed_ms = now_ms - radio->ticked_ms;
	const struct outgoing *frame;
	struct error err;

	radio->ticked_ms = now_ms;
	if (!card_present(radio->card)) {
		radio->clock_running = false;
		if (now_ms - radio->present_ms > CARD_PATIENCE_MS)
			run_without_card(radio, MIN(elapsed_ms, MAX_CLOCK_STEP_MS));
		return;
	}

	radio->present_ms = now_ms;
	while (card_free_slots(radio->card) && (frame = station_next_frame(radio->station))) {
		if (card_send_frame(radio->card, frame->id, frame->data, frame->size, &err)) {
			notice("a frame was not sent: %s", err.text);
			station_frame_left(radio->station, frame->id, false);
		}
	}
}

void packet_radio_sign_off(struct packet_radio *radio)
{
	struct pollfd card = { .fd = card_fd(radio->card), .events = POLLIN };
	int64_t deadline_ms = monotonic_ms() + SIGN_OFF_MS;
	enum card_result result = CARD_IDLE;
	union fxb_message msg;
	struct error err;

	station_shut_down(radio->station);
	if (card_abort(radio->card, &err) || !link_table_next_sender(station_links(radio->station)))
		return;

	while (result == CARD_IDLE && card_present(radio->card) && !station_idle(radio->station) &&
	       monotonic_ms() < deadline_ms) {
		packet_radio_transmit(radio);
		poll(&card, 1, FXB_HEARTBEAT_MS);
		while ((result = card_receive(radio->card, &msg, &err)) == CARD_MESSAGE)
			packet_radio_message(radio, &msg);
	}
}

void packet_radio_close(struct packet_radio *radio)
{
	if (radio->card)
		card_close(radio->card);
	station_free(radio->station);
	capture_close(radio->capture);
	if (radio->settings)
		settings_free(radio->settings);
}
