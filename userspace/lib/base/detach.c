// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/detach.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/error.h"

void detach_child(const char *name)
{
	sigset_t all;

	setsid();
	prctl(PR_SET_NAME, name);
	notice_redirect(NULL, NULL);
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
}
