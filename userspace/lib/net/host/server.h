/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sessions on TCP ports and on a pseudo-terminal. Nothing here ever blocks. */
#ifndef FXB_NET_HOST_SERVER_H
#define FXB_NET_HOST_SERVER_H

#include <poll.h>

#include "net/host/session.h"

#define HOST_MAX_CLIENTS 32 /* on TCP */
#define HOST_MAX_LISTENERS 8
#define HOST_MAX_FDS (HOST_MAX_LISTENERS + HOST_MAX_CLIENTS + 2)

struct host_server;

/* @modem must outlive the server. NULL without memory. */
struct host_server *host_server_create(struct station *station, const struct modem_control *modem);
void host_server_free(struct host_server *server);

/* @address NULL means loopback. */
int host_server_listen(struct host_server *server, const struct session_protocol *protocol,
		       const char *address, unsigned int port, struct error *err);

/* Serves KISS on a pseudo-terminal, and makes @path a link to it. */
int host_server_add_pty(struct host_server *server, const char *path, struct error *err);

/* Fills in HOST_MAX_FDS entries, for poll() and then host_server_serve(). */
void host_server_watch(const struct host_server *server, struct pollfd *fds);
void host_server_serve(struct host_server *server, const struct pollfd *fds);

/* Moves whatever can move without input. True if a session took some of what it had read. */
bool host_server_work(struct host_server *server);

#endif
