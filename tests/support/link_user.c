// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/link_user.h"

static void connected(void *context, struct link *link)
{
	struct link_user *user = context;

	user->link = link;
	user->connections++;
}

static void received(void *context, struct link *link, uint8_t pid, const uint8_t *data,
		     size_t size)
{
	struct link_user *user = context;

	(void)link;
	(void)pid;
	buffer_add(&user->received, data, size);
}

static void ended(void *context, struct link *link, enum link_end reason)
{
	struct link_user *user = context;

	user->link = NULL;
	user->ends++;
	user->reason = reason;
	user->undelivered = link->queued;
}

static const struct link_events events = { connected, received, ended };

void link_user_listen(struct link_user *user, struct station *station, const char *call)
{
	link_table_listen(station_links(station),
			  &(struct link_listener){ call_of(call), &events, user, 1 });
}

void link_user_connect(struct link_user *user, struct station *station, const char *route)
{
	struct route parsed = route_of(route);
	struct error err;

	user->link = link_table_connect(station_links(station), &parsed, &events, user, &err);
}
