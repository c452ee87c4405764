// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/stop.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/util.h"
#include "card/spec.h"

#define LONGEST_DEFERRAL_S 5 /* in case the output is blocked */
#define STEP_MS 10
#define PATIENCE_MS 5000 /* a radio may be slow to unkey */

static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
static atomic_int requested; /* by this signal */
static int wake_fd = -1;
static unsigned int deferred_s; /* how long a signal may be put off; 0 if it is handled */
static struct card_pause cards;

static void on_signal(int signal)
{
	int saved = errno;

	if (!atomic_exchange(&requested, signal))
		alarm(deferred_s);
	eventfd_write(wake_fd, 1);
	errno = saved;
}

static void catch_signals(bool even_ignored)
{
	struct sigaction action = { .sa_handler = on_signal }, before;

	wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], &action, &before);
		if (before.sa_handler == SIG_IGN && (signals[i] == SIGHUP || !even_ignored))
			sigaction(signals[i], &before, NULL); /* as under nohup */
	}
}

void stop_catch_signals(void)
{
	if (wake_fd >= 0)
		return;
	catch_signals(true);
	signal(SIGPIPE, SIG_IGN);
}

/* So a shell knows to leave its loop. */
static void die_if_asked(void)
{
	if (requested && signal(requested, SIG_DFL) != SIG_ERR)
		raise(requested);
}

void stop_defer_signals(void)
{
	if (wake_fd >= 0 || atexit(die_if_asked))
		return;
	deferred_s = LONGEST_DEFERRAL_S;
	catch_signals(false);
}

bool stop_requested(void)
{
	return requested;
}

int stop_fd(void)
{
	return wake_fd;
}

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

static void on_suspend_signal(int signal)
{
	int saved = errno;

	(void)signal;
	suspend_now(getpid());
	errno = saved;
}

struct card_pause *suspend_guard(void)
{
	struct sigaction ours = { .sa_handler = on_suspend_signal,
				  .sa_flags = SA_RESTART | SA_NODEFER };
	struct sigaction before;

	if (!sigaction(SIGTSTP, NULL, &before) && before.sa_handler == SIG_DFL)
		sigaction(SIGTSTP, &ours, NULL);
	return &cards;
}
