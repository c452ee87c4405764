/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Real-time priority for the calling thread, where the system allows it. */
#ifndef FXB_IO_REALTIME_H
#define FXB_IO_REALTIME_H

#include <sched.h>
#include <stdbool.h>

struct priority {
	int policy;
	struct sched_param param;
};

/* Returns what the thread had before. */
struct priority realtime_enter(void);
void realtime_leave(struct priority before);

bool realtime_allowed(void);

#endif
