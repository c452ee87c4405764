// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/link/table.h"

void link_table_clear(struct link_table *table)
{
	while (table->link_count)
		link_free(table->links[--table->link_count]);
	table->listener_count = 0;
}

static const struct link_listener *find_listener(const struct link_table *table,
						 const struct callsign *call)
{
	for (unsigned int i = 0; i < table->listener_count; i++)
		if (callsign_equal(&table->listeners[i].call, call))
			return &table->listeners[i];
	return NULL;
}

bool link_table_listen(struct link_table *table, const struct link_listener *listener)
{
	const struct link_listener *holder = find_listener(table, &listener->call);

	if (holder)
		return holder->context == listener->context;
	if (table->listener_count == LINK_TABLE_MAX_CALLS)
		return false;
	table->listeners[table->listener_count++] = *listener;
	return true;
}

void link_table_unlisten(struct link_table *table, const void *context, const struct callsign *call)
{
	for (unsigned int i = table->listener_count; i--;) {
		struct link_listener *listener = &table->listeners[i];

		if (listener->context == context &&
		    (!call || callsign_equal(&listener->call, call)))
			*listener = table->listeners[--table->listener_count];
	}
}

struct link *link_table_find(const struct link_table *table, const struct callsign *local,
			     const struct callsign *remote)
{
	for (unsigned int i = 0; i < table->link_count; i++) {
		struct link *link = table->links[i];

		if (link->state != LINK_CLOSED && callsign_equal(&link->route.source, local) &&
		    callsign_equal(&link->route.destination, remote))
			return link;
	}
	return NULL;
}

static struct link *add_link(struct link_table *table, const struct route *route,
			     const struct link_events *events, void *context)
{
	struct link *link = link_create(route, &table->config, events, context);

	if (link)
		table->links[table->link_count++] = link;
	return link;
}

struct link *link_table_connect(struct link_table *table, const struct route *route,
				const struct link_events *events, void *context, struct error *err)
{
	struct callsign_text remote = callsign_format(&route->destination);
	struct link *link = NULL;

	if (callsign_equal(&route->source, &route->destination))
		error_set(err, false, "%s cannot call itself", remote.text);
	else if (link_table_find(table, &route->source, &route->destination))
		error_set(err, false, "%s already has a link with %s",
			  callsign_format(&route->source).text, remote.text);
	else if (table->link_count == LINK_TABLE_MAX_LINKS)
		error_set(err, false, "cannot call %s: all %d links are in use", remote.text,
			  LINK_TABLE_MAX_LINKS);
	else if (!(link = add_link(table, route, events, context)))
		fail_memory(err);
	else
		link_connect(link);
	return link;
}

void link_table_set_busy(struct link_table *table, const void *context, bool busy)
{
	for (unsigned int i = 0; i < table->link_count; i++)
		if (link_belongs_to(table->links[i], context))
			link_set_busy(table->links[i], busy);
}

void link_table_disown(struct link_table *table, const void *context)
{
	link_table_unlisten(table, context, NULL);
	for (unsigned int i = 0; i < table->link_count; i++) {
		struct link *link = table->links[i];

		if (!link_belongs_to(link, context))
			continue;
		link->events = NULL;
		/* What nobody will read must not be acknowledged. */
		link->busy = true;
		if (!link->closing)
			link_close(link);
	}
}

static bool can_accept(const struct link_table *table, const struct link_listener *listener)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < table->link_count; i++)
		count += link_belongs_to(table->links[i], listener->context);
	return table->link_count < LINK_TABLE_MAX_LINKS && count < listener->max_links;
}

bool link_table_receive(struct link_table *table, const struct frame *frame, struct frame *refusal)
{
	const struct route *route = &frame->route;
	const struct link_listener *listener;
	struct route back;
	struct link *link;

	if (!route_complete(route) || callsign_equal(&route->source, &route->destination))
		return false;

	link = link_table_find(table, &route->destination, &route->source);
	if (link && link_receive(link, frame))
		return false;

	/* Any other callsign may be that of a KISS client, with a link layer of its own. */
	listener = find_listener(table, &route->destination);
	if (!listener || frame->role == FRAME_RESPONSE || frame->type == FRAME_DM ||
	    frame->type == FRAME_UA)
		return false;

	back = route_reverse(route);
	link = frame->type == FRAME_SABM && can_accept(table, listener) ?
		       add_link(table, &back, listener->events, listener->context) :
		       NULL;
	if (link) {
		link_accept(link, frame);
		return false;
	}

	/* DM is also what makes a version 2.2 caller follow its SABME with a SABM. */
	*refusal = (struct frame){
		.route = back, .role = FRAME_RESPONSE, .type = FRAME_DM, .poll = frame->poll
	};
	return frame->poll || frame->type == FRAME_SABM || frame->type == FRAME_DISC;
}

struct link *link_table_next_sender(const struct link_table *table)
{
	for (unsigned int i = 0; i < table->link_count; i++)
		if (link_wants_to_send(table->links[i]))
			return table->links[i];
	return NULL;
}

void link_table_advance(struct link_table *table, unsigned int elapsed_ms, unsigned int quiet_ms)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < table->link_count; i++)
		link_advance(table->links[i], elapsed_ms, quiet_ms);

	for (unsigned int i = 0; i < table->link_count; i++) {
		struct link *link = table->links[i];

		if (link->state == LINK_CLOSED && !link->in_flight && !link_wants_to_send(link))
			link_free(link);
		else
			table->links[kept++] = link;
	}
	table->link_count = kept;
}
