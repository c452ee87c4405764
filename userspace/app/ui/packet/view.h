/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The layout of the packet terminal. */
#ifndef FXB_UI_PACKET_VIEW_H
#define FXB_UI_PACKET_VIEW_H

#include "ui/editor.h"
#include "ui/packet/chat.h"
#include "ui/packet/monitor.h"

enum packet_layout {
	LAYOUT_ALL,
	LAYOUT_CHAT,
	LAYOUT_MONITOR,
	LAYOUT_HEARD,
	LAYOUT_COUNT,
};

struct packet_view {
	struct chat chat;
	struct monitor monitor;
	struct editor *editor;
	enum packet_layout layout;
	bool held; /* the operator has stopped the transmitter */
};

void packet_view_draw(struct packet_view *view, struct area area, bool carrier);

/* The pane that the scrolling keys should move. */
struct pane *packet_view_main_pane(const struct packet_view *view);

#endif
