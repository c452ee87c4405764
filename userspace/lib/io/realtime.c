// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/realtime.h"

#include <pthread.h>

#define WANTED_PRIORITY 10 /* below PipeWire's and the kernel's interrupt threads */

static struct priority current(void)
{
	struct priority now = { 0 };

	pthread_getschedparam(pthread_self(), &now.policy, &now.param);
	return now;
}

static bool is_realtime(struct priority priority)
{
	return priority.param.sched_priority > 0;
}

struct priority realtime_enter(void)
{
	struct sched_param param = { .sched_priority = WANTED_PRIORITY };
	struct priority before = current();

	/* RLIMIT_RTPRIO may allow a lower one. */
	while (!is_realtime(before) && param.sched_priority &&
	       pthread_setschedparam(pthread_self(), SCHED_RR, &param))
		param.sched_priority--;
	return before;
}

void realtime_leave(struct priority before)
{
	pthread_setschedparam(pthread_self(), before.policy, &before.param);
}

bool realtime_allowed(void)
{
	struct priority before = realtime_enter();
	bool allowed = is_realtime(current());

	realtime_leave(before);
	return allowed;
}
