/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The stream sockets of simulated cards. Each returns a descriptor, or -1. */
#ifndef FXB_CARD_UNIX_SOCKET_H
#define FXB_CARD_UNIX_SOCKET_H

#include "base/error.h"

/* Replaces a socket that was left behind, but no other file. */
int unix_listen(const char *path, struct error *err);

int unix_connect(const char *path, struct error *err);

#endif
