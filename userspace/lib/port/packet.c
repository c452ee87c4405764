// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/packet.h"

#include <poll.h>
#include <stdlib.h>

#include "base/util.h"

#define TICKS_PER_MS (FXB_CLOCK_HZ / 1000)

/* A step beyond this, either way, is a card that has started afresh. */
#define MAX_CLOCK_STEP_MS 10000

/* Links and queues stand still this long for a card that has vanished. */
#define CARD_PATIENCE_MS 60000

#define SIGN_OFF_MS 5000

int packet_port_start(struct packet_port *port, struct station *station, struct card *card,
		      struct error *err)
{
	if (!(fxb_le32(card_identity(card)->features) & FXB_FEATURE_FRAMES))
		return fail(err, "%s has no packet modem: choose another with --card",
			    card_spec(card));
	*port = (struct packet_port){ station, card, .present_ms = monotonic_ms() };
	return card_subscribe(card, FXB_MASK(FXB_MSG_RX_FRAME), err);
}

/* The card's clock, not the host's: a host that was held up must not think an answer late. */
static void follow_clock(struct packet_port *port, __le32 time)
{
	int32_t step_ms = fxb_ticks(port->clock, fxb_le32(time)) / TICKS_PER_MS;

	if (!port->clock_running || abs(step_ms) > MAX_CLOCK_STEP_MS) {
		port->clock = fxb_le32(time);
		port->clock_running = true;
	} else if (step_ms > 0) {
		port->clock += (uint32_t)step_ms * TICKS_PER_MS;
		station_advance(port->station, step_ms);
	}
}

static void follow_state(struct packet_port *port, const struct fxb_state *state)
{
	uint16_t flags = fxb_le16(state->flags);
	bool heeds_carrier = !card_setting(port->card, FXB_SET_FULL_DUPLEX);

	follow_clock(port, state->time);
	station_set_channel(port->station, heeds_carrier && flags & FXB_STATE_CARRIER,
			    flags & FXB_STATE_PTT);
}

static void frame_left(struct packet_port *port, const struct fxb_tx_done *done)
{
	if (done->status == FXB_OK)
		follow_clock(port, done->time);
	else if (done->status != FXB_ERR_ABORTED)
		host_notice(station_config(port->station)->host, "a frame was not sent: %s",
			    card_status_text(done->status));
	station_frame_left(port->station, fxb_le32(done->id), done->status == FXB_OK);
}

void packet_port_message(struct packet_port *port, const union fxb_message *msg)
{
	switch (msg->header.type) {
	case FXB_MSG_STATE:
		follow_state(port, &msg->state);
		break;
	case FXB_MSG_RX_FRAME:
		follow_clock(port, msg->rx_frame.time);
		station_receive(port->station, &msg->rx_frame);
		break;
	case FXB_MSG_TX_DONE:
		frame_left(port, &msg->tx_done);
		break;
	default:
		break;
	}
}

/* Lets links time out, and keeps stale frames from going out when the card is back. */
static void run_without_card(struct packet_port *port, unsigned int elapsed_ms)
{
	const struct outgoing *frame;

	station_set_channel(port->station, false, false);
	station_advance(port->station, elapsed_ms);
	while ((frame = station_next_frame(port->station)))
		station_frame_left(port->station, frame->id, false);
}

void packet_port_transmit(struct packet_port *port)
{
	int64_t now_ms = monotonic_ms(), elapsed_ms = now_ms - port->ticked_ms;
	const struct outgoing *frame;
	struct error err;

	port->ticked_ms = now_ms;
	if (!card_present(port->card)) {
		port->clock_running = false;
		if (now_ms - port->present_ms > CARD_PATIENCE_MS)
			run_without_card(port, MIN(elapsed_ms, MAX_CLOCK_STEP_MS));
		return;
	}

	port->present_ms = now_ms;
	while (card_free_slots(port->card) && (frame = station_next_frame(port->station))) {
		if (card_send_frame(port->card, frame->id, frame->data, frame->size, &err)) {
			host_notice(station_config(port->station)->host, "a frame was not sent: %s",
				    err.text);
			station_frame_left(port->station, frame->id, false);
		}
	}
}

void packet_port_sign_off(struct packet_port *port)
{
	struct pollfd card = { .fd = card_fd(port->card), .events = POLLIN };
	int64_t deadline_ms = monotonic_ms() + SIGN_OFF_MS;
	enum card_result result = CARD_IDLE;
	union fxb_message msg;
	struct error err;

	station_shut_down(port->station);
	if (card_abort(port->card, &err) || !link_table_next_sender(station_links(port->station)))
		return;

	while (result == CARD_IDLE && card_present(port->card) && !station_idle(port->station) &&
	       monotonic_ms() < deadline_ms) {
		packet_port_transmit(port);
		poll(&card, 1, FXB_HEARTBEAT_MS);
		while ((result = card_receive(port->card, &msg, &err)) == CARD_MESSAGE)
			packet_port_message(port, &msg);
	}
}
