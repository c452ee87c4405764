// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns what a link owes into frames, the most urgent first. */
#include "net/link/link.h"

#include "base/util.h"

static bool can_send_data(const struct link *link)
{
	return link->state == LINK_CONNECTED && !link->polling && !link->peer_busy &&
	       link->sent < MIN(link->queued, link->config.window);
}

bool link_wants_to_send(const struct link *link)
{
	return link->owe_reply || link->owe_status || link->owe_request || can_send_data(link);
}

static void make_reply(struct link *link, struct frame *frame)
{
	frame->type = link->reply.type;
	frame->role = frame->type == FRAME_DISC ? FRAME_COMMAND : FRAME_RESPONSE;
	frame->poll = link->reply.final;
	link->owe_reply = false;
}

static void describe_receiver(const struct link *link, struct frame *frame)
{
	if (link->busy)
		frame->type = FRAME_RNR;
	else
		frame->type = link->gap ? FRAME_REJ : FRAME_RR;
	frame->nr = link->vr;
}

/* An I frame can carry a plain acknowledgement, but no more than that. */
static bool needs_status_frame(const struct link *link)
{
	return link->owe_status && (link->owe_final || link->busy || link->told_busy || link->gap ||
				    !can_send_data(link));
}

static void make_status(struct link *link, struct frame *frame)
{
	describe_receiver(link, frame);
	frame->role = FRAME_RESPONSE;
	frame->poll = link->owe_final;
	link->told_busy = link->busy;
	link->owe_status = false;
	link->owe_final = false;
}

static void make_request(struct link *link, struct frame *frame)
{
	frame->poll = true;
	switch (link->state) {
	case LINK_CONNECTING:
		frame->type = FRAME_SABM;
		break;
	case LINK_DISCONNECTING:
		frame->type = FRAME_DISC;
		break;
	case LINK_REJECTING:
		frame->type = FRAME_FRMR;
		frame->role = FRAME_RESPONSE;
		frame->poll = link->owe_final;
		frame->info = link->frmr;
		frame->info_size = sizeof(link->frmr);
		link->owe_final = false;
		break;
	default:
		describe_receiver(link, frame);
	}
	link->owe_request = false;
	retry_timer_start(&link->t1, true, link->retries);
}

static void make_data(struct link *link, struct frame *frame)
{
	const struct link_packet *packet = STAILQ_FIRST(&link->queue);

	for (unsigned int i = 0; i < link->sent; i++)
		packet = STAILQ_NEXT(packet, entry);

	frame->type = FRAME_I;
	frame->ns = (link->va + link->sent) % FRAME_MODULUS;
	frame->nr = link->vr;
	frame->pid = packet->pid;
	frame->info = packet->data;
	frame->info_size = packet->size;

	link->sent++;
	link->unacknowledged = MAX(link->unacknowledged, link->sent);
	link->owe_status = false;

	/* With the window full, their wait for more would be time lost. */
	frame->poll = link->sent == link->config.window;
	link->data_polls += frame->poll;
	retry_timer_start(&link->t1, frame->poll, false);
}

bool link_next_frame(struct link *link, struct frame *frame)
{
	*frame = (struct frame){ .route = link->route, .role = FRAME_COMMAND };

	if (link->owe_reply)
		make_reply(link, frame);
	else if (needs_status_frame(link))
		make_status(link, frame);
	else if (link->owe_request)
		make_request(link, frame);
	else if (can_send_data(link))
		make_data(link, frame);
	else
		return false;

	link->in_flight++;
	return true;
}

void link_frame_left(struct link *link)
{
	link->in_flight--;
}
