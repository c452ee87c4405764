/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One radio port, shared by its users: it hands out what is heard, keeps the
 * links, digipeats, identifies, and decides what is sent next. It does no I/O.
 */
#ifndef FXB_NET_STATION_H
#define FXB_NET_STATION_H

#include "base/host.h"
#include "net/link/table.h"

#define STATION_MAX_IN_FLIGHT 8
#define BEACON_MAX_TEXT 256
#define OUTBOX_MAX_FRAMES 1024
#define OUTBOX_MAX_PER_SENDER 16

/* All zero is the initial state. */
struct sender {
	unsigned int queued;
	uint64_t last_turn;
};

struct outgoing {
	TAILQ_ENTRY(outgoing) entry;
	struct sender *sender; /* NULL if it has gone, or a link made the frame */
	struct link *link;
	uint64_t turn;
	uint32_t id;
	uint32_t tag;
	size_t size;
	uint8_t data[FXB_MAX_FRAME];
};

struct station_config {
	const struct host *host; /* or NULL: for the notices of its users */
	struct link_config link;
	struct callsign call; /* for the digipeater */
	bool digipeat;
	unsigned int beacon_ms; /* 0: never */
	struct route beacon_route;
	char beacon_text[BEACON_MAX_TEXT + 1];
};

struct reception {
	const struct fxb_rx_frame *report;
	const uint8_t *data;
	size_t size;
	const struct frame *frame; /* NULL unless it is valid AX.25 */
	bool echo; /* it is our own signal */
};

/* Embedded in whatever uses the station. Each function may be NULL. */
struct station_user {
	void (*heard)(struct station_user *user, const struct reception *reception);
	void (*sent)(struct station_user *user, const struct outgoing *frame); /* anyone's */
	void (*advance)(struct station_user *user, unsigned int quiet_ms);

	struct sender sender;
	TAILQ_ENTRY(station_user) entry;
};

struct station;

/* NULL without memory. */
struct station *station_create(const struct station_config *config);
void station_free(struct station *station);
const struct station_config *station_config(const struct station *station);

/* For users. */

struct link_table *station_links(struct station *station);

void station_join(struct station *station, struct station_user *user);

/* What the user has queued is still sent. Links with @user as their context are disowned. */
void station_leave(struct station *station, struct station_user *user);

bool station_has_room(const struct station *station, const struct station_user *user);

/* False if there is no room or memory, or the size is wrong. @tag comes back to sent(). */
bool station_send_bytes(struct station *station, struct station_user *user, const uint8_t *data,
			size_t size, uint32_t tag);
bool station_send(struct station *station, struct station_user *user, const struct frame *frame);

/* Frames that wait for the air, not counting those of links. */
unsigned int station_backlog(const struct station *station);

/* For the radio. */

void station_receive(struct station *station, const struct fxb_rx_frame *report);

/* Sets what the channel is doing from now on. */
void station_set_channel(struct station *station, bool carrier, bool keyed);
void station_advance(struct station *station, unsigned int elapsed_ms);

/* NULL if nothing should go now. Answer each with station_frame_left(). */
const struct outgoing *station_next_frame(struct station *station);
void station_frame_left(struct station *station, uint32_t id, bool on_air);

/* Forgets the frames that wait, but not the data of links. */
void station_drop_queued(struct station *station);

/* Drops what is queued and aborts every link. */
void station_shut_down(struct station *station);

/* Is there nothing to send, and nothing on its way out? */
bool station_idle(const struct station *station);

#endif
