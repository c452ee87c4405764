/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The stations heard, the latest first. */
#ifndef FXB_NET_HEARD_LIST_H
#define FXB_NET_HEARD_LIST_H

#include <time.h>

#include "net/frame.h"

#define HEARD_LIST_SIZE 100

struct heard_station {
	struct callsign call;
	time_t time;
	unsigned int frames;
	bool direct; /* ever heard without a digipeater; only then are these two its own */
	float level_db;
	float twist_db;
};

/* All zero is the initial state. */
struct heard_list {
	struct heard_station stations[HEARD_LIST_SIZE];
	unsigned int count;
};

/* Notes the frame's source and, if a digipeater is what we heard, that too. */
void heard_list_add(struct heard_list *list, const struct route *route,
		    const struct fxb_rx_frame *report, time_t now);

#endif
