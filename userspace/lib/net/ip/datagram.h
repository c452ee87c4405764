/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IPv4 and ARP in UI frames, as Linux's AX.25 stack sends them. No I/O. */
#ifndef FXB_NET_IP_DATAGRAM_H
#define FXB_NET_IP_DATAGRAM_H

#include <netinet/in.h>

#include "net/station.h"

#define DATAGRAM_MAX_SIZE LINK_MAX_INFO
#define DATAGRAM_MAX_NEIGHBOURS 64

/* What the host's IP stack knows. Addresses are in network byte order. */
struct ip_host {
	void *context;
	void (*deliver)(void *context, const uint8_t *packet, size_t size);
	bool (*has_address)(void *context, in_addr_t address);

	/* Whom a packet for @destination goes to (INADDR_BROADCAST: all), and our own address. */
	bool (*route)(void *context, in_addr_t destination, in_addr_t *next_hop, in_addr_t *source);
};

struct datagram_port;

struct datagram_port *datagram_open(struct station *station, const struct callsign *call,
				    const struct ip_host *host);
void datagram_close(struct datagram_port *port);

/* False while the radio has enough to do. The host's own queue then fills, and TCP sees it. */
bool datagram_has_room(const struct datagram_port *port);

/* Drops whatever is not IPv4. */
void datagram_send(struct datagram_port *port, const uint8_t *packet, size_t size);

#endif
