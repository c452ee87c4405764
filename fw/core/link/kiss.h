/* SPDX-License-Identifier: GPL-2.0-or-later */
/* KISS with ACKMODE, on port 0: for the card's serial port and for "fxb tnc". */
#ifndef FXB_CORE_LINK_KISS_H
#define FXB_CORE_LINK_KISS_H

#include "core/link/wire.h"

#define FXB_KISS_END 0xc0
#define FXB_KISS_ESC 0xdb

#define FXB_KISS_ID_SIZE 2
#define FXB_KISS_MAX_SIZE(size) (2 * (size) + 3) /* of an encoded frame */

/* A frame's first byte. */
enum fxb_kiss_type {
	FXB_KISS_DATA = 0x00,
	FXB_KISS_TXDELAY = 0x01,
	FXB_KISS_PERSIST = 0x02,
	FXB_KISS_SLOT = 0x03,
	FXB_KISS_TAIL = 0x04,
	FXB_KISS_FULL_DUPLEX = 0x05,
	FXB_KISS_HARDWARE = 0x06,
	FXB_KISS_ACKMODE = 0x0c,
	FXB_KISS_FLEXNET_DATA = 0x20,
	FXB_KISS_SMACK_DATA = 0x80,
};

/* All zero is the initial state. */
struct fxb_kiss_decoder {
	size_t size; /* may count past the end of frame[] */
	bool escaped;
	bool damaged;
	uint8_t frame[1 + FXB_KISS_ID_SIZE + FXB_MAX_FRAME];
};

enum fxb_kiss_action {
	FXB_KISS_SKIP, /* other ports, other commands, and text meant for a TNC's command mode */
	FXB_KISS_DAMAGED,
	FXB_KISS_SEND,
	FXB_KISS_SET,
	FXB_KISS_SET_HARDWARE,
};

struct fxb_kiss_request {
	enum fxb_kiss_action action;

	/* To send, or for the hardware. Past FXB_MAX_FRAME, the size is all that is known. */
	const uint8_t *data;
	size_t size;
	bool wants_ack;
	uint16_t ack_id;

	/* To set, in the card's units. */
	enum fxb_key key;
	uint32_t value;
};

/* @byte is anything but FXB_KISS_END. */
void fxb_kiss_add(struct fxb_kiss_decoder *decoder, uint8_t byte);

/* At each FXB_KISS_END. The request's data lasts until the next byte is added. */
struct fxb_kiss_request fxb_kiss_end(struct fxb_kiss_decoder *decoder);

/* @out has room for FXB_KISS_MAX_SIZE() of the data. Each returns the bytes written. */
size_t fxb_kiss_encode_data(uint8_t *out, const uint8_t *data, size_t size);
size_t fxb_kiss_encode_ack(uint8_t *out, uint16_t id);

#endif
