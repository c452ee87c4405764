/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks the kernel how it routes a packet, since a TUN device is not told the next hop. */
#ifndef FXB_NET_IP_ROUTE_QUERY_H
#define FXB_NET_IP_ROUTE_QUERY_H

#include <netinet/in.h>
#include <stdbool.h>

/* As ip_host.route(), for packets leaving by interface @index. */
bool route_query(unsigned int index, in_addr_t destination, in_addr_t *next_hop, in_addr_t *source);

#endif
