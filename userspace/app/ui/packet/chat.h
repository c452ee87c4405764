/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The operator's conversation: over one link at a time, or else in UI frames. */
#ifndef FXB_UI_PACKET_CHAT_H
#define FXB_UI_PACKET_CHAT_H

#include "net/station.h"
#include "ui/pane.h"

#define CHAT_MAX_LINE 1000 /* bytes; a longer one is logged in parts */

struct chat {
	struct station *station;
	struct station_user user;
	struct pane *pane;

	struct route unproto;
	struct link *link; /* NULL while there is none */

	/* The line that is coming in over the link. */
	char line[CHAT_MAX_LINE + 1];
	size_t length;
	bool after_return;
};

/* With @answer, calls for the station's callsign are taken. */
void chat_start(struct chat *chat, struct station *station, bool answer);
void chat_finish(struct chat *chat);

/* @path is as route_parse_path() takes it. */
int chat_set_unproto(struct chat *chat, const char *path, struct error *err);
int chat_connect(struct chat *chat, const char *path, struct error *err);
int chat_disconnect(struct chat *chat, struct error *err);

/* Sends all of @text, or none. It is UTF-8, and each "\n" goes as a return. */
int chat_send(struct chat *chat, const char *text, struct error *err);

#endif
