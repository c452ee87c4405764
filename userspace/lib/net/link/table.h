/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All the links of a port, the callsigns that take calls, and the disconnected state. */
#ifndef FXB_NET_LINK_TABLE_H
#define FXB_NET_LINK_TABLE_H

#include "net/link/link.h"

#define LINK_TABLE_MAX_LINKS 64
#define LINK_TABLE_MAX_CALLS 64

struct link_listener {
	struct callsign call;
	const struct link_events *events;
	void *context;
	unsigned int max_links; /* of this context, beyond which callers are refused */
};

/* All zero but the configuration is the initial state. */
struct link_table {
	struct link_config config;
	struct link *links[LINK_TABLE_MAX_LINKS]; /* oldest first; closed ones linger to finish */
	unsigned int link_count;
	struct link_listener listeners[LINK_TABLE_MAX_CALLS];
	unsigned int listener_count;
};

void link_table_clear(struct link_table *table);

/* False if another context has the callsign, or there are too many. */
bool link_table_listen(struct link_table *table, const struct link_listener *listener);

/* With @call NULL, for all the callsigns of @context. */
void link_table_unlisten(struct link_table *table, const void *context,
			 const struct callsign *call);

/* The link may be used until its ended() event. */
struct link *link_table_connect(struct link_table *table, const struct route *route,
				const struct link_events *events, void *context, struct error *err);

struct link *link_table_find(const struct link_table *table, const struct callsign *local,
			     const struct callsign *remote);

/* link_set_busy() for each link of @context. */
void link_table_set_busy(struct link_table *table, const void *context, bool busy);

/* No more events for @context. Its links deliver what they hold, then close. */
void link_table_disown(struct link_table *table, const void *context);

/* Takes any valid frame. True if it calls for the answer that is now in @refusal. */
bool link_table_receive(struct link_table *table, const struct frame *frame, struct frame *refusal);

/* A link that has a frame to send, or NULL. */
struct link *link_table_next_sender(const struct link_table *table);

/* Also frees the links that are done with. */
void link_table_advance(struct link_table *table, unsigned int elapsed_ms, unsigned int quiet_ms);

#endif
