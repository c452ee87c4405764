/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the packet terminal shows: the conversation, every frame, and who has been heard. */
#ifndef FXB_UI_PACKET_VIEW_H
#define FXB_UI_PACKET_VIEW_H

#include "net/heard_list.h"
#include "ui/editor.h"
#include "ui/packet/chat.h"

enum packet_layout {
	LAYOUT_ALL,
	LAYOUT_CHAT,
	LAYOUT_MONITOR,
	LAYOUT_HEARD,
	LAYOUT_COUNT,
};

struct packet_view {
	struct chat chat;
	struct station_user listener;
	struct pane *monitor;
	struct heard_list heard;
	struct editor *editor;
	enum packet_layout layout;
	bool held; /* the operator has stopped the transmitter */
};

/* @view starts as all zero. @answer is as for chat_start(). */
void packet_view_start(struct packet_view *view, struct station *station, bool answer);
void packet_view_finish(struct packet_view *view);

void packet_view_draw(struct packet_view *view, struct area area, bool carrier);

/* The pane that the scrolling keys should move. */
struct pane *packet_view_main_pane(const struct packet_view *view);

#endif
