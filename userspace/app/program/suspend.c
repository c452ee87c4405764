// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/suspend.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#define STEP_MS 10
#define PATIENCE_MS 5000 /* a radio may be slow to unkey */

static struct card_pause cards;

void suspend_now(pid_t pid)
{
	struct sigaction before;

	cards.asked = true;
	for (int waited_ms = 0; cards.hosts && waited_ms < PATIENCE_MS; waited_ms += STEP_MS)
		poll(NULL, 0, STEP_MS);

	sigaction(SIGTSTP, &(struct sigaction){ .sa_handler = SIG_DFL }, &before);
	kill(pid, SIGTSTP);
	sigaction(SIGTSTP, &before, NULL);
	cards.asked = false;
}

static void on_signal(int signal)
{
	int saved = errno;

	(void)signal;
	suspend_now(getpid());
	errno = saved;
}

struct card_pause *suspend_guard(void)
{
	struct sigaction ours = { .sa_handler = on_signal, .sa_flags = SA_RESTART | SA_NODEFER };
	struct sigaction before;

	if (!sigaction(SIGTSTP, NULL, &before) && before.sa_handler == SIG_DFL)
		sigaction(SIGTSTP, &ours, NULL);
	return &cards;
}
