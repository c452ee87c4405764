/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Frames that wait for the transmitter. Senders take turns, a frame each. */
#ifndef FXB_NET_OUTBOX_H
#define FXB_NET_OUTBOX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

#include "uapi/faxboard.h"

#define OUTBOX_MAX_FRAMES 1024
#define OUTBOX_MAX_PER_SENDER 16

/* All zero is the initial state. */
struct sender {
	unsigned int queued;
	uint64_t last_turn;
};

struct outgoing {
	TAILQ_ENTRY(outgoing) entry;
	struct sender *sender; /* NULL if it has gone, or a link made the frame */
	struct link *link;
	uint64_t turn;
	uint32_t id;
	uint32_t tag;
	size_t size;
	uint8_t data[FXB_MAX_FRAME];
};

TAILQ_HEAD(outgoing_list, outgoing);

struct outbox {
	struct outgoing_list frames;
	unsigned int count;
	uint64_t turn;
};

void outbox_init(struct outbox *outbox);
bool outbox_has_room(const struct outbox *outbox, const struct sender *sender);

/*
 * Returns an empty frame, in its place, for the caller to fill. There must be room.
 * NULL without memory.
 */
struct outgoing *outbox_add(struct outbox *outbox, struct sender *sender);

/* The caller frees it. NULL if there is none. */
struct outgoing *outbox_take(struct outbox *outbox);

void outgoing_forget_sender(struct outgoing_list *list, const struct sender *sender);

#endif
