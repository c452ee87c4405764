// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/host/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"

struct session *session_create(const struct session_protocol *protocol, struct station *station,
			       const struct modem_control *modem, const char *peer)
{
	struct session *session = calloc(1, protocol->size);

	if (!session)
		return NULL;
	session->protocol = protocol;
	session->station = station;
	session->host = station_config(station)->host;
	session->modem = modem;
	snprintf(session->name, sizeof(session->name), "%s client %s", protocol->name, peer);
	session->user = protocol->user;
	station_join(station, &session->user);
	return session;
}

static void report_missed(struct session *session)
{
	if (session->missed)
		host_notice(session->host, "%s missed %lu frames", session->name, session->missed);
	session->missed = 0;
}

void session_free(struct session *session)
{
	report_missed(session);
	station_leave(session->station, &session->user);
	buffer_release(&session->in);
	buffer_release(&session->out);
	free(session);
}

bool session_work(struct session *session)
{
	if (session->in.no_memory || session->out.no_memory) {
		session->ended = true;
		session_warn(session, "out of memory");
	}
	if (!session->out.size)
		report_missed(session);
	return !session->ended && session->protocol->work(session) && !session->ended;
}

bool session_keeps_up(struct session *session)
{
	if (session->out.size < SESSION_MAX_UNREAD)
		return true;
	if (!session->missed++)
		host_notice(session->host, "%s is not reading, and will miss frames until it does",
			    session->name);
	return false;
}

void session_warn(struct session *session, const char *format, ...)
{
	char text[256];
	va_list ap;

	if (session->warned && !session->ended)
		return;
	session->warned = true;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	host_notice(session->host, "%s: %s", session->name, text);
}
