// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/host.h"

#include "program/detach.h"
#include "program/notice.h"
#include "program/stop.h"

static void pass_notice(void *context, const char *text)
{
	(void)context;
	notice("%s", text);
}

static int give_stop_fd(void *context)
{
	(void)context;
	return stop_fd();
}

const struct host program_host = {
	.notice = pass_notice,
	.stop_fd = give_stop_fd,
	.spawn = detach_spawn,
};
