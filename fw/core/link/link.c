// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/link/link.h"

#include "core/link/fcs.h"

static enum fxb_link_result finish(struct fxb_link_decoder *decoder)
{
	bool damaged = decoder->damaged || decoder->escaped;
	size_t size = decoder->size;

	decoder->size = 0;
	decoder->escaped = false;
	decoder->damaged = false;

	if (!size && !damaged)
		return FXB_LINK_MORE;
	if (damaged || size < FXB_LINK_FCS_SIZE || decoder->crc != FXB_FCS_GOOD ||
	    !fxb_message_valid(&decoder->message, size - FXB_LINK_FCS_SIZE))
		return FXB_LINK_DAMAGED;
	return FXB_LINK_MESSAGE;
}

enum fxb_link_result fxb_link_decode(struct fxb_link_decoder *decoder, uint8_t byte)
{
	if (byte == FXB_LINK_END)
		return finish(decoder);

	if (decoder->escaped) {
		decoder->escaped = false;
		if (byte != FXB_LINK_ESC_END && byte != FXB_LINK_ESC_ESC)
			decoder->damaged = true;
		byte = byte == FXB_LINK_ESC_END ? FXB_LINK_END : FXB_LINK_ESC;
	} else if (byte == FXB_LINK_ESC) {
		decoder->escaped = true;
		return FXB_LINK_MORE;
	}

	if (decoder->size == sizeof(decoder->bytes)) {
		decoder->damaged = true;
		return FXB_LINK_MORE;
	}
	decoder->crc = fxb_fcs_byte(decoder->size ? decoder->crc : FXB_FCS_INIT, byte);
	decoder->bytes[decoder->size++] = byte;
	return FXB_LINK_MORE;
}

size_t fxb_link_encode(uint8_t *out, const struct fxb_header *msg)
{
	const uint8_t *bytes = (const uint8_t *)msg;
	size_t size = fxb_length(msg);
	uint16_t fcs = fxb_fcs(bytes, size);
	uint8_t *next = out;

	*next++ = FXB_LINK_END;
	for (size_t i = 0; i < size; i++)
		next = fxb_link_escape(next, bytes[i]);
	next = fxb_link_escape(next, (uint8_t)fcs);
	next = fxb_link_escape(next, (uint8_t)(fcs >> 8));
	*next++ = FXB_LINK_END;
	return (size_t)(next - out);
}
