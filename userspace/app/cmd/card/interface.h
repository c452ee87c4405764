/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The network interface that the driver gives a card. */
#ifndef FXB_CMD_CARD_INTERFACE_H
#define FXB_CMD_CARD_INTERFACE_H

#include <net/if.h>

#include "net/callsign.h"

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
