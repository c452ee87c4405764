/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What goes on on the channel: every frame, and who has been heard. */
#ifndef FXB_UI_PACKET_MONITOR_H
#define FXB_UI_PACKET_MONITOR_H

#include "net/heard_list.h"
#include "net/station.h"
#include "ui/pane.h"

#define HEARD_COLUMNS 27

struct monitor {
	struct station *station;
	struct station_user user;
	struct pane *pane;
	struct heard_list heard;
};

void monitor_start(struct monitor *monitor, struct station *station);
void monitor_finish(struct monitor *monitor);

/* With twice HEARD_COLUMNS it adds a level meter and the twist. */
void monitor_draw_heard(const struct monitor *monitor, struct area area);

#endif
