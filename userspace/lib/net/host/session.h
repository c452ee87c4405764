/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The conversation with one client program, in any host protocol: bytes in, bytes out. */
#ifndef FXB_NET_HOST_SESSION_H
#define FXB_NET_HOST_SESSION_H

#include "net/host/buffer.h"
#include "net/station.h"

/* With this much unread, a client misses heard frames and its links are told to wait. */
#define SESSION_MAX_UNREAD 65536 /* bytes */

#define SESSION_NAME_SIZE 80

/* The card's settings, as far as clients reach them. */
struct modem_control {
	void *context;
	const char *name;
	uint32_t (*get)(void *context, enum fxb_key key);
	void (*set)(void *context, enum fxb_key key, uint32_t value);
};

struct session;

struct session_protocol {
	const char *name;
	size_t size; /* of its structure, which starts with a struct session */
	struct station_user user; /* what each session starts with */

	/* Takes what it can from session->in. False if it waits for room, not for input. */
	bool (*work)(struct session *session);
};

struct session {
	const struct session_protocol *protocol;
	struct station *station;
	const struct host *host; /* the station's */
	const struct modem_control *modem;
	struct station_user user;
	char name[SESSION_NAME_SIZE];

	struct buffer in;
	struct buffer out;
	unsigned long missed; /* frames, since the client last caught up */
	bool ended; /* the client broke the protocol, or memory ran out */
	bool warned;
};

extern const struct session_protocol kiss_protocol;
extern const struct session_protocol agwpe_protocol;

/* @peer says where the client is, for messages. NULL without memory. */
struct session *session_create(const struct session_protocol *protocol, struct station *station,
			       const struct modem_control *modem, const char *peer);
void session_free(struct session *session);

/* Call it after input, output or anything that the station did. True if input is welcome. */
bool session_work(struct session *session);

/* May one more heard frame be written? If not, it is counted as missed. */
bool session_keeps_up(struct session *session);

/* Only a session's first complaint is shown, so that a client cannot fill the log. */
void session_warn(struct session *session, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
