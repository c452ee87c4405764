/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port on a card of any kind, which keeps the time and keys the transmitter. */
#ifndef FXB_PORT_ON_CARD_H
#define FXB_PORT_ON_CARD_H

#include "port/port.h"

struct port *port_on_card(struct card *card, const struct setup *setup, const struct sink *sink,
			  struct error *err);

/* In place of port_run(), for a caller that reads the card itself: give it every message. */
int port_take(struct port *port, const union fxb_message *msg, struct error *err);

/* And call this now and then: a transmission must not resume when a card that vanished returns. */
void port_check_card(struct port *port);

#endif
