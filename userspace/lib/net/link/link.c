// SPDX-License-Identifier: GPL-2.0-or-later
/* A link's life: what its user asks of it, and what its timers do. */
#include "net/link/link.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"

struct link *link_create(const struct route *route, const struct link_config *config,
			 const struct link_events *events, void *context)
{
	struct link *link = calloc(1, sizeof(*link));

	if (!link)
		return NULL;
	link->route = *route;
	link->config = *config;
	link->events = events;
	link->context = context;
	STAILQ_INIT(&link->queue);
	link->t1.first_ms = config->first_t1_ms * (1 + 2 * route->via_count);
	return link;
}

void link_drop_packet(struct link *link)
{
	struct link_packet *packet = STAILQ_FIRST(&link->queue);

	STAILQ_REMOVE_HEAD(&link->queue, entry);
	link->queued--;
	free(packet);
}

void link_free(struct link *link)
{
	while (link->queued)
		link_drop_packet(link);
	free(link);
}

void link_request(struct link *link, enum link_state state)
{
	link->state = state;
	link->owe_request = true;
	link->retries = 0;
}

void link_reply(struct link *link, enum frame_type type, bool final)
{
	link->owe_reply = true;
	link->reply.type = type;
	link->reply.final = final;
}

void link_establish(struct link *link)
{
	link->state = LINK_CONNECTED;
	link->owe_request = false;
	link->retries = 0;
	if (link->events)
		link->events->connected(link->context, link);
}

void link_disconnect(struct link *link, enum link_end reason)
{
	link->reason = reason;
	link_request(link, LINK_DISCONNECTING);
}

void link_finish(struct link *link, enum link_end reason)
{
	const struct link_events *events = link->events;

	link->state = LINK_CLOSED;
	link->events = NULL;
	link->owe_request = false;
	link->owe_status = false;
	if (events)
		events->ended(link->context, link, reason);
}

void link_connect(struct link *link)
{
	link_request(link, LINK_CONNECTING);
}

void link_accept(struct link *link, const struct frame *sabm)
{
	link->incoming = true;
	link_reply(link, FRAME_UA, sabm->poll);
	link_establish(link);
}

bool link_write(struct link *link, uint8_t pid, const void *data, size_t size)
{
	size_t most = pid == PID_TEXT ? link->config.packet_size : LINK_MAX_INFO;
	STAILQ_HEAD(, link_packet) packets = STAILQ_HEAD_INITIALIZER(packets);
	size_t count = (size + most - 1) / most;

	if (count > LINK_MAX_QUEUE - link->queued)
		return false;

	for (size_t at = 0; at < size; at += most) {
		size_t part = MIN(size - at, most);
		struct link_packet *packet = calloc(1, sizeof(*packet) + part);

		if (!packet) {
			for (struct link_packet *next = STAILQ_FIRST(&packets); (packet = next);
			     free(packet))
				next = STAILQ_NEXT(packet, entry);
			return false;
		}
		packet->pid = pid;
		packet->size = part;
		memcpy(packet->data, (const uint8_t *)data + at, part);
		STAILQ_INSERT_TAIL(&packets, packet, entry);
	}
	STAILQ_CONCAT(&link->queue, &packets);
	link->queued += count;
	return true;
}

void link_abort(struct link *link)
{
	bool never_called = link->state == LINK_CONNECTING && link->owe_request && !link->retries;

	if (link->state == LINK_CLOSED)
		return;
	if (!never_called)
		link_reply(link, FRAME_DISC, true);
	link_finish(link, LINK_END_LOCAL);
}

void link_close(struct link *link)
{
	if (link->state != LINK_CONNECTED)
		link_abort(link);
	else if (link->closing || !link->queued)
		link_disconnect(link, LINK_END_LOCAL);
	link->closing = true;
}

void link_set_busy(struct link *link, bool busy)
{
	if (link->busy != busy && link->state == LINK_CONNECTED)
		link->owe_status = true;
	link->busy = busy;
}

static bool awaits_answer(const struct link *link)
{
	if (link->state != LINK_CONNECTED)
		return link->state != LINK_CLOSED;
	return link->polling || link->unacknowledged || (link->peer_busy && link->queued);
}

static void poll_peer(struct link *link)
{
	link->polling = true;
	link->owe_request = true;
}

static void t1_expired(struct link *link)
{
	if (link->retries++ < link->config.retries) {
		if (link->state == LINK_CONNECTED)
			poll_peer(link);
		else
			link->owe_request = true;
		return;
	}

	/* They may still hear us. */
	if (link->state == LINK_CONNECTED || link->state == LINK_REJECTING)
		link_reply(link, FRAME_DM, false);
	if (link->state == LINK_DISCONNECTING)
		link_finish(link, link->reason);
	else
		link_finish(link,
			    link->state == LINK_REJECTING ? LINK_END_PROTOCOL : LINK_END_TIMEOUT);
}

void link_advance(struct link *link, unsigned int elapsed_ms, unsigned int quiet_ms)
{
	/* No answer is late while the question is still on our side. */
	if (link->in_flight || link_wants_to_send(link))
		return;

	if (awaits_answer(link)) {
		if (retry_timer_advance(&link->t1, quiet_ms))
			t1_expired(link);
	} else if (link->state == LINK_CONNECTED) {
		link->idle_ms += elapsed_ms;
		if (link->idle_ms >= link->config.idle_ms)
			poll_peer(link);
	}
}

const char *link_end_text(enum link_end reason)
{
	static const char *const texts[] = {
		[LINK_END_LOCAL] = "closed from here",
		[LINK_END_REMOTE] = "closed by the other station",
		[LINK_END_REFUSED] = "the other station is busy",
		[LINK_END_TIMEOUT] = "no answer",
		[LINK_END_RESET] = "the other station lost the link",
		[LINK_END_PROTOCOL] = "protocol error",
	};

	return texts[reason];
}
