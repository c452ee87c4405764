/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An AX.25 station on a card's own modem, by the card's clock. Notices go to the station's host. */
#ifndef FXB_PORT_PACKET_H
#define FXB_PORT_PACKET_H

#include "card/card.h"
#include "net/station.h"

struct packet_port {
	struct station *station;
	struct card *card;

	bool clock_running;
	uint32_t clock; /* the card's time, as far as the station has been told of it */
	int64_t present_ms; /* when the card was last there, by the host's clock */
	int64_t ticked_ms;
};

/* Both stay the caller's, and there is nothing to release. */
int packet_port_start(struct packet_port *port, struct station *station, struct card *card,
		      struct error *err);

/* Takes any message from the card. */
void packet_port_message(struct packet_port *port, const union fxb_message *msg);

/* Gives the card what it has room for. Call it after any event, and at least once a second. */
void packet_port_transmit(struct packet_port *port);

/* Ends every link, and waits a few seconds at most for the DISC frames to go. */
void packet_port_sign_off(struct packet_port *port);

#endif
