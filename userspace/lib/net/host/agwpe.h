/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The messages of AGWPE, the socket interface of the AGW Packet Engine. */
#ifndef FXB_NET_HOST_AGWPE_H
#define FXB_NET_HOST_AGWPE_H

#include "net/host/buffer.h"
#include "net/frame.h"

#define AGWPE_CALL_SIZE 10
#define AGWPE_MAX_DATA 32768 /* bytes in one message from a client */

struct agwpe_header {
	uint8_t port;
	uint8_t reserved[3];
	char kind;
	uint8_t reserved_kind;
	uint8_t pid;
	uint8_t reserved_pid;
	char from[AGWPE_CALL_SIZE]; /* padded with NUL */
	char to[AGWPE_CALL_SIZE];
	__le32 size; /* of the data that follows */
	__le32 user;
};

_Static_assert(sizeof(struct agwpe_header) == 36, "the header has no padding");

struct agwpe_header agwpe_header(char kind, const struct callsign *from, const struct callsign *to);

/* Fills in the size, and adds the message to @out. */
void agwpe_put(struct buffer *out, struct agwpe_header header, const void *data, size_t size);

/* A frame in words, as the text monitor gives it. @own: we sent it. */
void agwpe_put_monitor(struct buffer *out, const struct frame *frame, bool own);

#endif
