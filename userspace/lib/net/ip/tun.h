/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A TUN device whose packets go over the air. */
#ifndef FXB_NET_IP_TUN_H
#define FXB_NET_IP_TUN_H

#include <poll.h>

#include "net/station.h"

#define TUN_MTU 256

struct tun;

/* Creates the device, or takes up one that was made for this user beforehand. */
struct tun *tun_open(const char *name, struct station *station, const struct callsign *call,
		     struct error *err);
void tun_close(struct tun *tun);

/* Sets an address like "44.128.0.1/24" and brings the device up. */
int tun_set_address(struct tun *tun, const char *text, struct error *err);

/* What to poll; when that is ready, call tun_serve(). */
struct pollfd tun_watch(const struct tun *tun);
int tun_serve(struct tun *tun, struct error *err);

#endif
