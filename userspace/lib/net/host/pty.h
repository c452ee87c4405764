/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A pseudo-terminal under a fixed name, which one client after another may open. */
#ifndef FXB_NET_HOST_PTY_H
#define FXB_NET_HOST_PTY_H

#include "base/error.h"

struct pty {
	int fd; /* the master, which fails to read once the client has gone */
	int watch_fd; /* readable when a client may have come */
	char device[32];
	char path[];
};

/* Replaces nothing at @path but a link that an earlier run left behind. */
struct pty *pty_open(const char *path, struct error *err);
void pty_close(struct pty *pty);

/* Is a client there, or has one come and gone and left bytes to read? */
bool pty_has_client(struct pty *pty);

/* Forgets what the last client did not read, and how it set the terminal. */
void pty_reset(struct pty *pty);

#endif
