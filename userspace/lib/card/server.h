/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The firmware's core on the host, shared among clients on stream sockets as
 * the driver shares a card: many may listen, and one at a time transmits.
 */
#ifndef FXB_CARD_SERVER_H
#define FXB_CARD_SERVER_H

#include "base/error.h"
#include "core/card/card.h"

#define SERVER_MAX_CLIENTS 8
#define SERVER_MAX_WAITED 16

struct server;

/* NULL without memory. */
struct server *server_create(const char *name, const char *serial);
void server_destroy(struct server *server);

/* The caller gives it its audio. */
struct fxb_card *server_core(struct server *server);

/* Accepts clients at @path until destroyed. */
int server_listen(struct server *server, const char *path, struct error *err);

/* Takes over @fd. */
void server_add_client(struct server *server, int fd);

/* Takes commands and passes on messages, without waiting. Call it between blocks. */
void server_serve(struct server *server);

/* Waits until a client of any of the @count servers wants serving, for @timeout_ms at the most. */
void server_wait(struct server *const *servers, size_t count, double timeout_ms);

bool server_has_clients(const struct server *server);

/* Does anyone want frames or audio? */
bool server_has_listeners(const struct server *server);

/* Has a client yet to take all that it was sent? */
bool server_congested(const struct server *server);

/*
 * Has a client yet to read the latest audio? A clock that can wait should, or
 * the client's answer will be late. One that has stalled no longer counts.
 */
bool server_awaits_reader(const struct server *server);

#endif
