/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Card protocol messages on a byte stream. */
#ifndef FXB_CORE_LINK_LINK_H
#define FXB_CORE_LINK_LINK_H

#include "core/link/wire.h"

/* All zero is the initial state. */
struct fxb_link_decoder {
	union {
		union fxb_message message;
		uint8_t bytes[FXB_MAX_MESSAGE + FXB_LINK_FCS_SIZE];
	};
	uint16_t size;
	uint16_t crc;
	bool escaped;
	bool damaged;
};

enum fxb_link_result {
	FXB_LINK_MORE,
	FXB_LINK_MESSAGE, /* decoder->message is valid until the next byte */
	FXB_LINK_DAMAGED,
};

enum fxb_link_result fxb_link_decode(struct fxb_link_decoder *decoder, uint8_t byte);

/* Writes one byte or two, and returns the place after them. */
static inline uint8_t *fxb_link_escape(uint8_t *out, uint8_t byte)
{
	if (byte == FXB_LINK_END || byte == FXB_LINK_ESC) {
		*out++ = FXB_LINK_ESC;
		byte = byte == FXB_LINK_END ? FXB_LINK_ESC_END : FXB_LINK_ESC_ESC;
	}
	*out++ = byte;
	return out;
}

/* @out has room for FXB_LINK_MAX_SIZE(length). Returns the bytes written. */
size_t fxb_link_encode(uint8_t *out, const struct fxb_header *msg);

#endif
