// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/stop.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>

#include "base/util.h"

static atomic_bool requested;
static int wake_fd = -1;

static void on_signal(int signal)
{
	int saved = errno;

	(void)signal;
	requested = true;
	eventfd_write(wake_fd, 1);
	errno = saved;
}

void stop_catch_signals(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	struct sigaction action = { .sa_handler = on_signal }, before;

	if (wake_fd >= 0)
		return;
	wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], &action, &before);
		if (signals[i] == SIGHUP && before.sa_handler == SIG_IGN)
			sigaction(SIGHUP, &before, NULL); /* under nohup */
	}
	signal(SIGPIPE, SIG_IGN);
}

bool stop_requested(void)
{
	return requested;
}

int stop_fd(void)
{
	return wake_fd;
}
