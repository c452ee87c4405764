/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Card protocol messages on a non-blocking descriptor. */
#ifndef FXB_CARD_PORT_H
#define FXB_CARD_PORT_H

#include "core/link.h"

#define PORT_IN_SIZE 8192
#define PORT_OUT_SIZE 65536

struct port {
	int fd;
	bool framed; /* a byte stream, not a device with a message to each read */
	bool socket;
	struct fxb_link_decoder decoder;
	size_t in_next;
	size_t in_size;
	size_t out_size;
	uint8_t in[PORT_IN_SIZE];
	uint8_t out[PORT_OUT_SIZE];
};

enum port_result {
	PORT_CLOSED, /* with errno, or 0 there */
	PORT_IDLE,
	PORT_DAMAGED,
	PORT_MESSAGE,
};

/* Takes over @fd. */
struct port *port_create(int fd, bool framed);
void port_destroy(struct port *port);

enum port_result port_read(struct port *port, union fxb_message *msg);

/* On a framed port. Queues @msg, unless that would leave less than @reserve bytes free. */
bool port_queue(struct port *port, const struct fxb_header *msg, size_t reserve);

/* Writes what can go now. These two return 0, or -1 with errno. */
int port_flush(struct port *port);

/* Instead of those: writes @msg, waiting some seconds at the most. */
int port_write(struct port *port, const struct fxb_header *msg);

#endif
