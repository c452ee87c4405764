/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ioctls of netdevice(7). */
#ifndef FXB_NET_IP_NETDEV_H
#define FXB_NET_IP_NETDEV_H

#include <net/if.h>

/* Fills in the name in @request. Returns -1 with errno set. */
int netdev_control(const char name[IFNAMSIZ], unsigned long command, struct ifreq *request);

#endif
