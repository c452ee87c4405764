/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One AX.25 version 2.0 connection, with no I/O and no clock of its own.
 *
 * The link pushes nothing out. It notes what it owes the other station, and
 * makes each frame when the transmitter asks for one, so that a burst gets a
 * single, up-to-date answer.
 *
 * A link that loses count of its data is never quietly reset: it ends, and says why.
 */
#ifndef FXB_NET_LINK_LINK_H
#define FXB_NET_LINK_LINK_H

#include <sys/queue.h>

#include "net/frame.h"
#include "net/link/retry_timer.h"

#define LINK_MAX_QUEUE 1024 /* frames */
#define LINK_MAX_INFO (FXB_MAX_FRAME - FRAME_HEADER_SIZE(FRAME_MAX_VIA))
#define FRMR_INFO_SIZE 3

struct link_config {
	unsigned int window; /* k: frames sent before an acknowledgement, 1 to 7 */
	unsigned int packet_size; /* N1: bytes of text in a frame */
	unsigned int retries; /* N2 */
	unsigned int first_t1_ms; /* for a direct path, until a round trip is measured */
	unsigned int idle_ms; /* T3: silence after which the link is checked */
};

#define LINK_DEFAULTS                               \
	((struct link_config){ .window = 4,         \
			       .packet_size = 256,  \
			       .retries = 10,       \
			       .first_t1_ms = 3000, \
			       .idle_ms = 300000 })

enum link_state {
	LINK_CLOSED,
	LINK_CONNECTING,
	LINK_CONNECTED,
	LINK_REJECTING, /* FRMR sent */
	LINK_DISCONNECTING,
};

enum link_end {
	LINK_END_LOCAL,
	LINK_END_REMOTE,
	LINK_END_REFUSED,
	LINK_END_TIMEOUT,
	LINK_END_RESET,
	LINK_END_PROTOCOL,
};

struct link;

/* These may call link_write(), link_close() and link_set_busy(). */
struct link_events {
	void (*connected)(void *context, struct link *link);
	void (*received)(void *context, struct link *link, uint8_t pid, const uint8_t *data,
			 size_t size);
	/* Always the last event. link->queued is what may not have arrived. */
	void (*ended)(void *context, struct link *link, enum link_end reason);
};

struct link_packet {
	STAILQ_ENTRY(link_packet) entry;
	uint8_t pid;
	size_t size;
	uint8_t data[];
};

struct link {
	struct route route; /* from us to them */
	struct link_config config;
	const struct link_events *events; /* NULL once nobody listens */
	void *context;

	enum link_state state;
	enum link_end reason; /* to give when LINK_DISCONNECTING is over */
	bool incoming;
	bool confirmed; /* they have sent a numbered frame, so they saw the link come up */
	bool closing; /* disconnect once the queue is empty */

	/* Sending. The first of the queue is numbered va. */
	STAILQ_HEAD(, link_packet) queue;
	unsigned int queued;
	uint8_t va; /* V(A) */
	unsigned int sent; /* of the queue since the last rewind: V(S) - V(A) */
	unsigned int unacknowledged; /* of the queue, sent at least once */
	unsigned int data_polls; /* I frames with P that are yet to be answered */
	bool peer_busy;
	bool polling; /* timer recovery: new data waits for their answer */

	/* Receiving. */
	uint8_t vr; /* V(R) */
	bool busy;
	bool told_busy; /* our last status was RNR */
	bool gap; /* an I frame was out of sequence, or discarded */

	/* What we owe. */
	bool owe_reply; /* an unnumbered frame that expects no answer */
	struct {
		enum frame_type type;
		bool final;
	} reply;
	bool owe_request; /* this state's SABM, DISC, FRMR or poll */
	bool owe_status; /* RR, RNR or REJ */
	bool owe_final;
	uint8_t frmr[FRMR_INFO_SIZE];

	unsigned int in_flight; /* frames taken that have not yet left the air */
	struct retry_timer t1;
	unsigned int retries; /* requests in a row with no answer */
	unsigned int stalls; /* rewinds in a row with nothing acknowledged */
	unsigned int idle_ms;
};

/* The link starts closed: call link_connect(), or link_accept() for their SABM. Or NULL. */
struct link *link_create(const struct route *route, const struct link_config *config,
			 const struct link_events *events, void *context);
void link_free(struct link *link);

void link_connect(struct link *link);
void link_accept(struct link *link, const struct frame *sabm);

/*
 * Queues all of @data, or none and returns false without room or memory. Text is
 * cut into packets; other protocols keep their frames, up to LINK_MAX_INFO.
 */
bool link_write(struct link *link, uint8_t pid, const void *data, size_t size);

/* Delivers what is queued, then disconnects. A second call does not wait. */
void link_close(struct link *link);

/* Disconnects now, with a single DISC and no wait for its answer. */
void link_abort(struct link *link);

/* While busy, the link asks them to wait (RNR). */
void link_set_busy(struct link *link, bool busy);

/*
 * Takes a frame from the other station. False if it ended the link and is now
 * a matter for the disconnected state, as a SABM that resets a link is.
 */
bool link_receive(struct link *link, const struct frame *frame);

bool link_wants_to_send(const struct link *link);

/* @frame borrows from the link until the next call of any kind. */
bool link_next_frame(struct link *link, struct frame *frame);

/* Once for each frame taken, when it has left the air or been given up. */
void link_frame_left(struct link *link);

/* @quiet_ms is the part of @elapsed_ms in which they could have answered. */
void link_advance(struct link *link, unsigned int elapsed_ms, unsigned int quiet_ms);

static inline bool link_belongs_to(const struct link *link, const void *context)
{
	return link->events && link->context == context;
}

/* "no answer" */
const char *link_end_text(enum link_end reason);

/* For receive.c alone: changes of state. */

/* Enters a state that repeats a request until it is answered. */
void link_request(struct link *link, enum link_state state);

void link_reply(struct link *link, enum frame_type type, bool final);
void link_establish(struct link *link);
void link_disconnect(struct link *link, enum link_end reason);
void link_finish(struct link *link, enum link_end reason);
void link_drop_packet(struct link *link);

#endif
