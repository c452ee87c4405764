/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a card's name to a conduit that reaches it. */
#ifndef FXB_CARD_TRANSPORT_H
#define FXB_CARD_TRANSPORT_H

#include "card/conduit.h"
#include "card/share.h"

struct transport {
	struct conduit *conduit; /* NULL when closed */
	struct soft_card *soft;
	struct usb_card *usb;
	struct share *share; /* of a sound card; it lasts until transport_end() */
};

/* Returns the descriptor to wait on, -1 or SHARE_LATER. @streams is as for share_connect(). */
int transport_open(struct transport *transport, const struct card_options *options,
		   uint32_t streams, struct error *err);

/* If it was a soft card that stopped by itself, says why; else gives CARD_IDLE. */
enum card_result transport_close(struct transport *transport, struct error *err);

/* Closes it for good. */
void transport_end(struct transport *transport);

#endif
