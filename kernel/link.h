/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Card protocol messages on a byte stream. The bus serialises each direction. */
#ifndef FXB_LINK_H
#define FXB_LINK_H

#include "bus.h"

/* All zero but @card is the initial state. */
struct fxb_link {
	struct fxb_card *card;

	union {
		union fxb_message msg;
		u8 bytes[FXB_MAX_MESSAGE + FXB_LINK_FCS_SIZE];
	} in;
	size_t in_size;
	bool escaped;
	bool damaged;

	union fxb_message command;
	u8 out[FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)]; /* the command, framed */
	size_t out_size;
	size_t out_taken;
};

/* Bytes from the card. */
void fxb_link_receive(struct fxb_link *link, const u8 *bytes, size_t size);

/* Up to @size bytes for the card. Returns how many there were. */
size_t fxb_link_take(struct fxb_link *link, u8 *bytes, size_t size);

#endif
