// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>
#include <linux/string.h>

#include "message.h"

static bool list_fits(size_t size, size_t min, size_t max, size_t item_size)
{
	return size >= min && size <= max && (size - min) % item_size == 0;
}

bool fxb_message_valid(const union fxb_message *msg, size_t size)
{
	const size_t header = sizeof(msg->header);

	if (size < header || size > FXB_MAX_MESSAGE || size != fxb_length(&msg->header))
		return false;

	switch (msg->header.type) {
	case FXB_MSG_IDENTITY:
		return size >= sizeof(msg->identity);
	case FXB_MSG_STATE:
		return size >= sizeof(msg->state);
	case FXB_MSG_TX_DONE:
		return size >= sizeof(msg->tx_done);
	case FXB_MSG_REFUSED:
		return size >= sizeof(msg->refused);
	case FXB_MSG_OVERRUN:
		return size >= sizeof(msg->overrun);
	case FXB_CMD_QUERY:
	case FXB_CMD_SUBSCRIBE:
		return size >= sizeof(msg->mask);
	case FXB_CMD_BOOTLOADER:
		return size >= sizeof(msg->bootloader);
	case FXB_CMD_TX_FRAME:
		return size >= offsetof(struct fxb_tx_frame, data);
	case FXB_MSG_SETTINGS:
	case FXB_CMD_SET:
		return list_fits(size, header, sizeof(msg->settings), sizeof(struct fxb_setting));
	case FXB_MSG_COUNTERS:
		return list_fits(size, header, sizeof(msg->counters), sizeof(__le32));
	case FXB_MSG_RX_FRAME:
		return list_fits(size, offsetof(struct fxb_rx_frame, data) + FXB_MIN_FRAME,
				 sizeof(msg->rx_frame), 1);
	case FXB_MSG_RX_AUDIO:
	case FXB_MSG_RX_WIDE:
	case FXB_CMD_TX_AUDIO:
		return list_fits(size, offsetof(struct fxb_audio, sample), sizeof(msg->audio),
				 sizeof(__le16));
	case FXB_MSG_RX_VIDEO:
		return list_fits(size, offsetof(struct fxb_video, sample), sizeof(msg->video), 1);
	default:
		return true;
	}
}

union fxb_message *fxb_message_from_user(const char __user *buffer, size_t size)
{
	union fxb_message *msg;

	if (size > FXB_MAX_MESSAGE)
		return ERR_PTR(-EMSGSIZE);

	msg = memdup_user(buffer, size);
	if (IS_ERR(msg) || fxb_message_valid(msg, size))
		return msg;

	kfree(msg);
	return ERR_PTR(-EINVAL);
}

int fxb_queue_init(struct fxb_queue *queue, size_t size)
{
	queue->buffer = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	if (!queue->buffer)
		return -ENOMEM;

	return kfifo_init(&queue->bytes, queue->buffer, size);
}

void fxb_queue_free(struct fxb_queue *queue)
{
	kvfree(queue->buffer);
}

bool fxb_queue_put(struct fxb_queue *queue, const struct fxb_header *msg, size_t spare)
{
	if (fxb_queue_room(queue) < fxb_length(msg) + spare)
		return false;

	kfifo_in(&queue->bytes, (const u8 *)msg, fxb_length(msg));
	return true;
}

int fxb_queue_get(struct fxb_queue *queue, union fxb_message *msg, size_t size)
{
	if (!kfifo_out_peek(&queue->bytes, msg->bytes, sizeof(msg->header)))
		return -EAGAIN;
	if (fxb_length(&msg->header) > size)
		return -EMSGSIZE;

	return kfifo_out(&queue->bytes, msg->bytes, fxb_length(&msg->header));
}
