/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Byte order and sizes of card protocol messages, for firmware and tools. */
#ifndef FXB_CORE_LINK_WIRE_H
#define FXB_CORE_LINK_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "uapi/faxboard.h"

/* The card works a millisecond at a time. */
enum {
	FXB_BLOCK = FXB_CLOCK_HZ / 1000
};

/* Each converts in both directions. */
static inline uint16_t fxb_le16(uint16_t value)
{
	return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap16(value) : value;
}

static inline uint32_t fxb_le32(uint32_t value)
{
	return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap32(value) : value;
}

static inline struct fxb_header fxb_header(enum fxb_type type, size_t length)
{
	return (struct fxb_header){ .type = (uint8_t)type, .length = fxb_le16((uint16_t)length) };
}

static inline size_t fxb_length(const struct fxb_header *header)
{
	return fxb_le16(header->length);
}

static inline struct fxb_mask fxb_mask(enum fxb_type type, uint32_t mask)
{
	return (struct fxb_mask){ fxb_header(type, sizeof(struct fxb_mask)), fxb_le32(mask) };
}

static inline struct fxb_setting fxb_setting(enum fxb_key key, uint32_t value)
{
	return (struct fxb_setting){ .key = fxb_le16((uint16_t)key), .value = fxb_le32(value) };
}

static inline struct fxb_tx_done fxb_tx_done(uint32_t id, uint32_t time, enum fxb_status status)
{
	return (struct fxb_tx_done){
		.header = fxb_header(FXB_MSG_TX_DONE, sizeof(struct fxb_tx_done)),
		.id = fxb_le32(id),
		.time = fxb_le32(time),
		.status = (uint8_t)status,
	};
}

static inline struct fxb_refused fxb_refused(uint8_t command, enum fxb_status status, uint16_t key)
{
	return (struct fxb_refused){
		.header = fxb_header(FXB_MSG_REFUSED, sizeof(struct fxb_refused)),
		.command = command,
		.status = (uint8_t)status,
		.key = fxb_le16(key),
	};
}

/* The length of a message of struct @type whose last array holds @count items. */
#define FXB_LENGTH(type, array, count) \
	(offsetof(struct type, array) + (count) * sizeof(((struct type *)0)->array[0]))

/* The reverse, for a message that fxb_message_valid() has passed. */
#define FXB_ITEMS(msg, array)                                                 \
	((fxb_length(&(msg)->header) - offsetof(__typeof__(*(msg)), array)) / \
	 sizeof((msg)->array[0]))

/* Ticks from @from to @to on the wrapping clock; negative if @to is earlier. */
static inline int32_t fxb_ticks(uint32_t from, uint32_t to)
{
	return (int32_t)(to - from);
}

/* Do the @size bytes agree with the header, and suit the type if it is known? */
bool fxb_message_valid(const union fxb_message *msg, size_t size);

#endif
