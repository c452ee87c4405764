/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Card protocol messages: their checks, and queues of them. */
#ifndef FXB_MESSAGE_H
#define FXB_MESSAGE_H

#include <linux/kfifo.h>

#include "uapi/faxboard.h"

#define FXB_HEADER(kind, size)                              \
	{                                                   \
		.type = (kind), .length = cpu_to_le16(size) \
	}

static inline size_t fxb_length(const struct fxb_header *header)
{
	return le16_to_cpu(header->length);
}

static inline bool fxb_is_command(const struct fxb_header *header)
{
	return header->type >= FXB_CMD_KEEPALIVE;
}

/* Do the @size bytes agree with the header, and suit the type if it is known? */
bool fxb_message_valid(const union fxb_message *msg, size_t size);

/* Returns a valid message for kfree(), or an error pointer. */
union fxb_message *fxb_message_from_user(const char __user *buffer, size_t size);

/* Valid messages, end to end. Its user does the locking. */
struct fxb_queue {
	struct kfifo bytes;
	void *buffer;
};

int fxb_queue_init(struct fxb_queue *queue, size_t size);
void fxb_queue_free(struct fxb_queue *queue);

/* Returns false if @msg would not leave @spare bytes free. */
bool fxb_queue_put(struct fxb_queue *queue, const struct fxb_header *msg, size_t spare);

/* Returns the length, -EAGAIN, or -EMSGSIZE and keeps a message longer than @size. */
int fxb_queue_get(struct fxb_queue *queue, union fxb_message *msg, size_t size);

static inline size_t fxb_queue_room(struct fxb_queue *queue)
{
	return kfifo_avail(&queue->bytes);
}

static inline bool fxb_queue_empty(struct fxb_queue *queue)
{
	return kfifo_is_empty(&queue->bytes);
}

static inline void fxb_queue_clear(struct fxb_queue *queue)
{
	kfifo_reset(&queue->bytes);
}

#endif
