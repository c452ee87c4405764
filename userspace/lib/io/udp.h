/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What follows "udp:". */
#ifndef FXB_IO_UDP_H
#define FXB_IO_UDP_H

#include <netinet/in.h>

#include "base/error.h"

#define UDP_MAX_ADDRESSES 2

union udp_address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

/* PORT, or ADDRESS:PORT in numbers. A bare port gives both loopbacks. Returns how many, or -1. */
int udp_address_parse(const char *text, union udp_address found[UDP_MAX_ADDRESSES],
		      struct error *err);

#endif
