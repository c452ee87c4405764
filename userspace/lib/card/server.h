/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The firmware's core on the host, shared among clients on stream sockets as
 * the driver shares a card: many may listen, and one at a time transmits.
 */
#ifndef FXB_CARD_SERVER_H
#define FXB_CARD_SERVER_H

#include <sys/types.h>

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

/* What a client may do with the transmitter. */
enum server_right {
	SERVER_OWNS = 0, /* it is the server's own program; all others are guests */
	SERVER_SENDS = 0x1,
	SERVER_LISTENS = 0x2,
	SERVER_BORROWS = 0x4, /* it sends only while a guest lends a keying line */
	SERVER_LENDS = 0x8, /* it sends, and has brought the way to key */
	SERVER_ANY = 0xf,
};

/* Takes over @fd. Once there has been a guest, an idle transmitter is free. */
void server_add_client(struct server *server, int fd, enum server_right right);

/* These two count, and hang up on, the guests that have one of @rights. */
size_t server_guests(const struct server *server, unsigned int rights);
void server_dismiss(struct server *server, unsigned int rights);

/* Hangs up on the guests whom the program at @host_fd would not admit. */
void server_dismiss_strangers(struct server *server, int host_fd, gid_t radio_group);

/* Says whether a keying line is on loan, and what the server's own program may do. */
void server_set_loan(struct server *server, bool has_line, enum server_right own);

/* Is there a client that is no guest? */
bool server_has_owner(const struct server *server);

/* What one server hands on to the next. */
struct server_memory {
	uint32_t time;
	uint32_t streams;
	uint32_t counter[FXB_COUNTER_COUNT];
	struct fxb_config config;
};

void server_remember(struct server *server, struct server_memory *memory);

/* For a new server: takes up the clock, the counters and the settings. */
void server_recall(struct server *server, const struct server_memory *memory);

/* Takes up @config if it is valid. */
void server_configure(struct server *server, const struct fxb_config *config);

/* Takes commands and passes on messages, without waiting. Call it between blocks. */
void server_serve(struct server *server);

/* Waits until a client of any of the @count servers wants serving, for @timeout_ms at the most. */
void server_wait(struct server *const *servers, size_t count, double timeout_ms);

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
