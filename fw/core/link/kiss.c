// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/link/kiss.h"

#include "core/link/fcs.h"
#include "core/link/link.h"

#define TIME_UNIT_MS 10
#define CHECKSUM_SIZE 2

#define SMACK_POLYNOMIAL 0xa001
#define FLEXNET_TABLE_OFFSET 0x0f87
#define FLEXNET_GOOD 0x7070

_Static_assert(FXB_KISS_END == FXB_LINK_END && FXB_KISS_ESC == FXB_LINK_ESC,
	       "KISS and the card's link both escape as SLIP does");

void fxb_kiss_add(struct fxb_kiss_decoder *decoder, uint8_t byte)
{
	if (decoder->escaped) {
		decoder->escaped = false;
		decoder->damaged |= byte != FXB_LINK_ESC_END && byte != FXB_LINK_ESC_ESC;
		byte = byte == FXB_LINK_ESC_END ? FXB_KISS_END : FXB_KISS_ESC;
	} else if (byte == FXB_KISS_ESC) {
		decoder->escaped = true;
		return;
	}
	if (decoder->size < sizeof(decoder->frame))
		decoder->frame[decoder->size] = byte;
	decoder->size += decoder->size < SIZE_MAX;
}

/* Linux's mkiss tries each of these checksums on one real frame, to see if we answer in kind. */
static bool smack_good(const uint8_t *data, size_t size)
{
	uint16_t crc = 0;

	for (size_t i = 0; i < size; i++) {
		crc ^= data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? SMACK_POLYNOMIAL : 0);
	}
	return !crc;
}

static bool flexnet_good(const uint8_t *data, size_t size)
{
	uint16_t crc = 0xffff;

	for (size_t i = 0; i < size; i++)
		crc = (uint16_t)(crc << 8 ^ fxb_fcs_byte(crc >> 8, data[i]) ^ FLEXNET_TABLE_OFFSET);
	return crc == FLEXNET_GOOD;
}

/* The frame without its first @head and last @tail bytes. */
static struct fxb_kiss_request payload(const struct fxb_kiss_decoder *decoder,
				       enum fxb_kiss_action action, size_t head, size_t tail)
{
	if (decoder->size <= head + tail)
		return (struct fxb_kiss_request){ FXB_KISS_SKIP };
	return (struct fxb_kiss_request){ action, .data = decoder->frame + head,
					  .size = decoder->size - head - tail };
}

static struct fxb_kiss_request checked_payload(const struct fxb_kiss_decoder *decoder,
					       bool (*good)(const uint8_t *data, size_t size))
{
	if (decoder->size > sizeof(decoder->frame) || !good(decoder->frame, decoder->size))
		return (struct fxb_kiss_request){ FXB_KISS_SKIP };
	return payload(decoder, FXB_KISS_SEND, 1, CHECKSUM_SIZE);
}

static struct fxb_kiss_request payload_with_id(const struct fxb_kiss_decoder *decoder)
{
	struct fxb_kiss_request request = payload(decoder, FXB_KISS_SEND, 1 + FXB_KISS_ID_SIZE, 0);

	request.wants_ack = true;
	request.ack_id = (uint16_t)(decoder->frame[1] << 8 | decoder->frame[2]);
	return request;
}

static struct fxb_kiss_request parameter(const struct fxb_kiss_decoder *decoder, enum fxb_key key,
					 uint32_t value)
{
	return (struct fxb_kiss_request){ decoder->size == 2 ? FXB_KISS_SET : FXB_KISS_SKIP,
					  .key = key, .value = value };
}

static struct fxb_kiss_request interpret(const struct fxb_kiss_decoder *decoder)
{
	uint8_t value = decoder->frame[1];

	switch (decoder->frame[0]) {
	case FXB_KISS_DATA:
		return payload(decoder, FXB_KISS_SEND, 1, 0);
	case FXB_KISS_ACKMODE:
		return payload_with_id(decoder);
	case FXB_KISS_SMACK_DATA:
		return checked_payload(decoder, smack_good);
	case FXB_KISS_FLEXNET_DATA:
		return checked_payload(decoder, flexnet_good);
	case FXB_KISS_TXDELAY:
		return parameter(decoder, FXB_SET_TXDELAY_MS, value * TIME_UNIT_MS);
	case FXB_KISS_PERSIST:
		return parameter(decoder, FXB_SET_PERSIST, value);
	case FXB_KISS_SLOT:
		return parameter(decoder, FXB_SET_SLOT_MS, value * TIME_UNIT_MS);
	case FXB_KISS_TAIL:
		return parameter(decoder, FXB_SET_TAIL_MS, value * TIME_UNIT_MS);
	case FXB_KISS_FULL_DUPLEX:
		return parameter(decoder, FXB_SET_FULL_DUPLEX, value != 0);
	case FXB_KISS_HARDWARE:
		return payload(decoder, FXB_KISS_SET_HARDWARE, 1, 0);
	default:
		return (struct fxb_kiss_request){ FXB_KISS_SKIP };
	}
}

struct fxb_kiss_request fxb_kiss_end(struct fxb_kiss_decoder *decoder)
{
	struct fxb_kiss_request request = { FXB_KISS_SKIP };

	if (decoder->damaged || decoder->escaped)
		request.action = FXB_KISS_DAMAGED;
	else if (decoder->size)
		request = interpret(decoder);
	decoder->size = 0;
	decoder->escaped = false;
	decoder->damaged = false;
	return request;
}

static size_t encode(uint8_t *out, enum fxb_kiss_type type, const uint8_t *data, size_t size)
{
	uint8_t *next = out;

	*next++ = FXB_KISS_END;
	*next++ = (uint8_t)type;
	for (size_t i = 0; i < size; i++)
		next = fxb_link_escape(next, data[i]);
	*next++ = FXB_KISS_END;
	return (size_t)(next - out);
}

size_t fxb_kiss_encode_data(uint8_t *out, const uint8_t *data, size_t size)
{
	return encode(out, FXB_KISS_DATA, data, size);
}

size_t fxb_kiss_encode_ack(uint8_t *out, uint16_t id)
{
	const uint8_t bytes[FXB_KISS_ID_SIZE] = { (uint8_t)(id >> 8), (uint8_t)id };

	return encode(out, FXB_KISS_ACKMODE, bytes, sizeof(bytes));
}
