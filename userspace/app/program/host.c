// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/host.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "program/notice.h"
#include "program/stop.h"

#define KEPT_FD 3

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

void detach_child(const char *name)
{
	sigset_t all;

	setsid();
	prctl(PR_SET_NAME, name);
	notice_redirect(NULL, NULL);
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
}

/* Where a standard stream was closed, its number may be the sound device's or the keyer's. */
static void drop_false_streams(void)
{
	int null = open("/dev/null", O_RDWR);

	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) & FD_CLOEXEC)
			dup2(null, fd);
}

static pid_t spawn(void *context, const char *name, host_child_fn *run, void *argument, int fd)
{
	pid_t pid = fork();
	sigset_t ending;

	(void)context;
	if (pid)
		return pid;

	detach_child(name);
	dup2(fd, KEPT_FD);
	drop_false_streams();
	closefrom(KEPT_FD + 1);

	sigfillset(&ending);
	sigdelset(&ending, SIGCONT);
	sigdelset(&ending, SIGPIPE);
	run(argument, KEPT_FD, signalfd(-1, &ending, 0));
	_exit(EXIT_SUCCESS);
}

const struct host program_host = {
	.notice = pass_notice,
	.stop_fd = give_stop_fd,
	.spawn = spawn,
};
