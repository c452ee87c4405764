/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Card protocol messages on a non-blocking descriptor. */
#ifndef FXB_CARD_CONDUIT_H
#define FXB_CARD_CONDUIT_H

#include "core/link/link.h"

#define CONDUIT_IN_SIZE 8192
#define CONDUIT_OUT_SIZE 65536

struct conduit {
	int fd;
	bool framed; /* a byte stream, not a device with a message to each read */
	bool socket;
	struct fxb_link_decoder decoder;
	size_t in_next;
	size_t in_size;
	size_t out_size;
	uint8_t in[CONDUIT_IN_SIZE];
	uint8_t out[CONDUIT_OUT_SIZE];
};

enum conduit_result {
	CONDUIT_CLOSED, /* with errno, or 0 there */
	CONDUIT_IDLE,
	CONDUIT_DAMAGED,
	CONDUIT_MESSAGE,
};

/* Takes over @fd. NULL without memory. */
struct conduit *conduit_create(int fd, bool framed);
void conduit_destroy(struct conduit *conduit);

enum conduit_result conduit_read(struct conduit *conduit, union fxb_message *msg);

/* On a framed conduit. Queues @msg, unless that would leave less than @reserve bytes free. */
bool conduit_queue(struct conduit *conduit, const struct fxb_header *msg, size_t reserve);

/* Writes what can go now. These two return 0, or -1 with errno. */
int conduit_flush(struct conduit *conduit);

/* Instead of those: writes @msg, waiting some seconds at the most. */
int conduit_write(struct conduit *conduit, const struct fxb_header *msg);

#endif
