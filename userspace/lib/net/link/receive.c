// SPDX-License-Identifier: GPL-2.0-or-later
/* What each frame from the other station does to a link, state by state. */
#include "net/link/link.h"

#include "base/util.h"

/* The third byte of a FRMR. */
#define FRMR_UNKNOWN_CONTROL 0x01
#define FRMR_UNWANTED_INFO 0x02
#define FRMR_BAD_NR 0x08

/* Short polls may get through where long frames never do. */
#define STALLS_PER_RETRY 2

/* Stations older than version 2.0 do not mark which they mean. */
static bool is_response(const struct link *link, const struct frame *frame)
{
	if (frame->role == FRAME_UNMARKED)
		return link->polling && frame_is_supervisory(frame);
	return frame->role == FRAME_RESPONSE;
}

static bool is_poll(const struct link *link, const struct frame *frame)
{
	return frame->poll && !is_response(link, frame);
}

static void answer_poll(struct link *link)
{
	link->owe_status = true;
	link->owe_final = true;
}

static void reject_frame(struct link *link, const struct frame *frame, uint8_t cause)
{
	unsigned int vs = (link->va + link->sent) % FRAME_MODULUS;

	link->frmr[0] = frame_control(frame);
	link->frmr[1] = (uint8_t)(link->vr << 5 | is_response(link, frame) << 4 | vs << 1);
	link->frmr[2] = cause;
	link->owe_status = false;
	link->owe_final = is_poll(link, frame);
	link_request(link, LINK_REJECTING);
}

/* False if @nr acknowledges what we never sent. */
static bool acknowledge(struct link *link, uint8_t nr)
{
	unsigned int count = (nr + FRAME_MODULUS - link->va) % FRAME_MODULUS;

	if (count > link->unacknowledged)
		return false;
	if (!count)
		return true;

	for (unsigned int i = 0; i < count; i++)
		link_drop_packet(link);
	link->va = nr;
	link->unacknowledged -= count;
	link->sent -= MIN(link->sent, count);
	link->stalls = 0;
	if (!link->in_flight)
		retry_timer_answered(&link->t1);
	return true;
}

static void stop_polling(struct link *link)
{
	link->polling = false;
	link->owe_request = false;
	link->retries = 0;
}

static void rewind_queue(struct link *link)
{
	/* A busy station is waited for as long as anybody here still cares. */
	bool stalled = link->peer_busy ? !link->events : link->sent > 0;

	if (stalled && ++link->stalls > STALLS_PER_RETRY * (link->config.retries + 1))
		link_disconnect(link, LINK_END_TIMEOUT);
	link->sent = 0;
	link->data_polls = 0;
}

/* If so, what it leaves unacknowledged is lost, and T1 need not be waited for. */
static bool answers_last_data(struct link *link, const struct frame *frame)
{
	if (!frame->poll || !is_response(link, frame) || !link->data_polls)
		return false;
	return !--link->data_polls && link->t1.polled && !link->in_flight;
}

static void receive_status(struct link *link, const struct frame *frame)
{
	bool final = frame->poll && is_response(link, frame) && link->polling;
	bool checkpoint = answers_last_data(link, frame);
	bool was_busy = link->peer_busy;

	if (is_poll(link, frame))
		answer_poll(link);

	/* A stray copy may carry an old number. The answer to our poll may not. */
	if (!acknowledge(link, frame->nr)) {
		if (final)
			reject_frame(link, frame, FRMR_BAD_NR);
		return;
	}

	link->peer_busy = frame->type == FRAME_RNR;
	if (final) {
		retry_timer_answered(&link->t1);
		stop_polling(link);
	}
	if (final || checkpoint || frame->type == FRAME_REJ || (was_busy && !link->peer_busy))
		rewind_queue(link);
}

static void receive_data(struct link *link, const struct frame *frame)
{
	acknowledge(link, frame->nr);
	if (frame->poll)
		answer_poll(link);

	if (link->busy || frame->ns != link->vr) {
		link->owe_status |= !link->gap;
		link->gap = true;
		return;
	}

	link->vr = (link->vr + 1) % FRAME_MODULUS;
	link->gap = false;
	link->owe_status = true;
	if (link->events)
		link->events->received(link->context, link, frame->pid, frame->info,
				       frame->info_size);
}

static void receive_numbered(struct link *link, const struct frame *frame)
{
	link->confirmed = true;
	if (frame->type == FRAME_I)
		receive_data(link, frame);
	else if (frame->info_size)
		reject_frame(link, frame, FRMR_UNKNOWN_CONTROL | FRMR_UNWANTED_INFO);
	else
		receive_status(link, frame);

	if (link->state != LINK_CONNECTED || link->unacknowledged)
		return;
	if (frame->nr == link->va)
		stop_polling(link);
	if (link->closing && !link->queued)
		link_disconnect(link, LINK_END_LOCAL);
}

static bool receive_connected(struct link *link, const struct frame *frame)
{
	switch (frame->type) {
	case FRAME_I:
	case FRAME_RR:
	case FRAME_RNR:
	case FRAME_REJ:
		receive_numbered(link, frame);
		break;
	case FRAME_SABM:
	case FRAME_SABME:
		if (link->confirmed || frame->type == FRAME_SABME) {
			link_finish(link, LINK_END_RESET);
			return false;
		}
		/* Our UA was lost, and with it all that followed. */
		link_reply(link, FRAME_UA, frame->poll);
		stop_polling(link);
		link->sent = 0;
		break;
	case FRAME_DISC:
		link_reply(link, FRAME_UA, frame->poll);
		link_finish(link, LINK_END_REMOTE);
		break;
	case FRAME_DM:
		link_finish(link, LINK_END_RESET);
		break;
	case FRAME_FRMR:
		link_disconnect(link, LINK_END_PROTOCOL);
		break;
	case FRAME_UI:
		if (is_poll(link, frame))
			answer_poll(link);
		break;
	case FRAME_UA: /* for a SABM that we repeated */
	case FRAME_XID:
	case FRAME_TEST:
		break;
	default:
		reject_frame(link, frame, FRMR_UNKNOWN_CONTROL);
	}
	return true;
}

static void receive_connecting(struct link *link, const struct frame *frame)
{
	switch (frame->type) {
	case FRAME_UA:
		retry_timer_answered(&link->t1);
		link_establish(link);
		break;
	case FRAME_SABM: /* we called each other */
		link_reply(link, FRAME_UA, frame->poll);
		link_establish(link);
		break;
	case FRAME_DM:
		if (frame->poll)
			link_finish(link, LINK_END_REFUSED);
		break;
	case FRAME_DISC:
	case FRAME_SABME:
		link_reply(link, FRAME_DM, frame->poll);
		break;
	default:
		break;
	}
}

static bool receive_rejecting(struct link *link, const struct frame *frame)
{
	switch (frame->type) {
	case FRAME_SABM:
	case FRAME_SABME:
	case FRAME_DM:
		link_finish(link, LINK_END_PROTOCOL);
		return false;
	case FRAME_DISC:
		link_reply(link, FRAME_UA, frame->poll);
		link_finish(link, LINK_END_PROTOCOL);
		break;
	default:
		link->owe_request |= !is_response(link, frame);
		link->owe_final |= is_poll(link, frame);
	}
	return true;
}

static void receive_disconnecting(struct link *link, const struct frame *frame)
{
	switch (frame->type) {
	case FRAME_DISC:
		link_reply(link, FRAME_UA, frame->poll);
		link_finish(link, link->reason);
		break;
	case FRAME_UA:
	case FRAME_DM:
		link_finish(link, link->reason);
		break;
	case FRAME_SABM:
	case FRAME_SABME:
		link_reply(link, FRAME_DM, frame->poll);
		break;
	default: /* our DISC, when repeated, is all the answer that they need */
		break;
	}
}

bool link_receive(struct link *link, const struct frame *frame)
{
	link->idle_ms = 0;
	switch (link->state) {
	case LINK_CONNECTING:
		receive_connecting(link, frame);
		return true;
	case LINK_CONNECTED:
		return receive_connected(link, frame);
	case LINK_REJECTING:
		return receive_rejecting(link, frame);
	case LINK_DISCONNECTING:
		receive_disconnecting(link, frame);
		return true;
	default:
		return false;
	}
}
