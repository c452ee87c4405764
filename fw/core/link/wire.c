// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/link/wire.h"

_Static_assert(sizeof(union fxb_message) == FXB_MAX_MESSAGE, "a message outgrew the limit");
_Static_assert(sizeof(struct fxb_identity) == 84, "padding on the wire");
_Static_assert(sizeof(struct fxb_state) == 16, "padding on the wire");
_Static_assert(offsetof(struct fxb_rx_frame, data) == 20, "padding on the wire");

struct shape {
	uint8_t type;
	uint8_t item_size;
	uint16_t min;
	uint16_t max;
};

#define FIXED(type, name)                                     \
	{                                                     \
		type, 1, sizeof(struct name), FXB_MAX_MESSAGE \
	}
#define LIST(type, name, array)                                                           \
	{                                                                                 \
		type, sizeof(((struct name *)0)->array[0]), offsetof(struct name, array), \
			sizeof(struct name)                                               \
	}

static const struct shape shapes[] = {
	LIST(FXB_MSG_RX_AUDIO, fxb_audio, sample),
	LIST(FXB_MSG_RX_WIDE, fxb_audio, sample),
	LIST(FXB_CMD_TX_AUDIO, fxb_audio, sample),
	FIXED(FXB_MSG_IDENTITY, fxb_identity),
	LIST(FXB_MSG_SETTINGS, fxb_settings, item),
	FIXED(FXB_MSG_STATE, fxb_state),
	LIST(FXB_MSG_COUNTERS, fxb_counters, value),
	LIST(FXB_MSG_RX_FRAME, fxb_rx_frame, data),
	LIST(FXB_MSG_RX_VIDEO, fxb_video, sample),
	FIXED(FXB_MSG_TX_DONE, fxb_tx_done),
	FIXED(FXB_MSG_REFUSED, fxb_refused),
	FIXED(FXB_MSG_OVERRUN, fxb_overrun),
	FIXED(FXB_CMD_QUERY, fxb_mask),
	FIXED(FXB_CMD_SUBSCRIBE, fxb_mask),
	LIST(FXB_CMD_SET, fxb_settings, item),
	/* An oversized frame still has an id, under which the card refuses it. */
	{ FXB_CMD_TX_FRAME, 1, offsetof(struct fxb_tx_frame, data), FXB_MAX_MESSAGE },
	FIXED(FXB_CMD_BOOTLOADER, fxb_bootloader),
};

bool fxb_message_valid(const union fxb_message *msg, size_t size)
{
	if (size < sizeof(msg->header) || size > FXB_MAX_MESSAGE ||
	    size != fxb_length(&msg->header))
		return false;

	for (size_t i = 0; i < sizeof(shapes) / sizeof(shapes[0]); i++) {
		const struct shape *shape = &shapes[i];

		if (shape->type == msg->header.type)
			return size >= shape->min && size <= shape->max &&
			       !((size - shape->min) & (shape->item_size - 1U));
	}
	return true;
}
