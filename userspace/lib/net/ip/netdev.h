/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Network interfaces, and the one that the driver gives a card. */
#ifndef FXB_NET_IP_NETDEV_H
#define FXB_NET_IP_NETDEV_H

#include <net/if.h>

#include "net/callsign.h"

/* Fills in the name in @request. Returns -1 with errno set. */
int netdev_control(const char name[IFNAMSIZ], unsigned long command, struct ifreq *request);

struct interface {
	char name[IFNAMSIZ];
	bool up;
	bool has_call;
	struct callsign call;
};

/* False if @device is not a /dev/faxboardN with an interface in this network namespace. */
bool interface_find(struct interface *interface, const char *device);

int interface_set_call(const struct interface *interface, const struct callsign *call,
		       struct error *err);

#endif
