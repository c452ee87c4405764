// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * We send the process a byte for the state wanted, and repeat it while keyed.
 * It first answers with a struct error, empty if the port opened, and from then
 * on with a byte whenever the port is lost or regained.
 */
#include "card/keyer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"
#include "card/ptt.h"

#define REPEAT_MS 100
#define SILENCE_MS 1000 /* without a repeat, the process unkeys */
#define LINK_FD 3

struct keyer {
	pid_t pid; /* 0 for VOX */
	int fd;
	bool on;
	bool working;
	int64_t told_ms;
};

struct method {
	const char *prefix;
	struct ptt *(*open)(char *target, bool inverted, struct error *err);
};

static const struct method *find_method(const char *text)
{
	static const struct method methods[] = {
		{ "rts:", ptt_open_rts },     { "dtr:", ptt_open_dtr }, { "gpio:", ptt_open_gpio },
		{ "cm108:", ptt_open_cm108 }, { "rig:", ptt_open_rig },
	};

	text += text[0] == '-';
	for (size_t i = 0; i < ARRAY_SIZE(methods); i++)
		if (!strncasecmp(text, methods[i].prefix, strlen(methods[i].prefix)))
			return &methods[i];
	return NULL;
}

int keyer_check(const char *method, struct error *err)
{
	if (method && strcasecmp(method, "vox") != 0 && !find_method(method))
		return fail_usage(err, "'%s' is no way to key a radio; use " KEYER_METHODS, method);
	return 0;
}

static struct ptt *open_method(const char *method, struct error *err)
{
	char *copy = xstrdup(method);
	struct ptt *ptt = find_method(method)->open(strchr(copy, ':') + 1, method[0] == '-', err);

	free(copy);
	return ptt;
}

/* Gives the state wanted: off after a silence, and -1 when it is time to end. */
static int next_order(int signals)
{
	struct pollfd fds[] = { { .fd = LINK_FD, .events = POLLIN },
				{ .fd = signals, .events = POLLIN } };
	uint8_t order = 0, newer;
	ssize_t size;

	if (poll(fds, ARRAY_SIZE(fds), SILENCE_MS) <= 0)
		return 0;
	while ((size = recv(LINK_FD, &newer, 1, MSG_DONTWAIT)) > 0)
		order = newer;
	return fds[1].revents || !size || errno != EAGAIN ? -1 : order;
}

static void obey(struct ptt *ptt, const char *method, int signals)
{
	bool keyed = false;
	struct error ignored;
	int order;

	do {
		bool was_working = ptt, wanted;

		order = next_order(signals);
		wanted = order > 0;
		if (ptt && wanted != keyed && ptt->set(ptt, wanted, &ignored)) {
			ptt->close(ptt);
			ptt = NULL;
		}
		keyed = wanted && ptt;

		/* Opening unkeys, which also mends a failure to. */
		if (!ptt && !wanted)
			ptt = open_method(method, &ignored);
		if (was_working != (ptt != NULL))
			send(LINK_FD, &(uint8_t){ ptt != NULL }, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
	} while (order >= 0);

	if (ptt)
		ptt->close(ptt);
}

static _Noreturn void run_process(int fd, const char *method)
{
	struct error err = { 0 };
	sigset_t all;
	struct ptt *ptt;

	/* Out of reach of the terminal's signals; any other ends us, unkeyed. */
	setsid();
	prctl(PR_SET_NAME, "faxboard-ptt");
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
	sigdelset(&all, SIGCONT);
	sigdelset(&all, SIGPIPE);

	dup2(fd, LINK_FD);
	closefrom(LINK_FD + 1);

	ptt = open_method(method, &err);
	if (ptt)
		err.text[0] = '\0';
	send(LINK_FD, &err, sizeof(err), MSG_NOSIGNAL);
	if (ptt)
		obey(ptt, method, signalfd(-1, &all, 0));
	_exit(EXIT_SUCCESS);
}

static int start_process(struct keyer *keyer, const char *method, struct error *err)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return fail(err, "%m");
	keyer->fd = ends[0];
	keyer->pid = fork();
	if (!keyer->pid)
		run_process(ends[1], method);
	close(ends[1]);

	if (keyer->pid < 0 || recv(keyer->fd, err, sizeof(*err), 0) != sizeof(*err))
		return fail(err, "the keying process did not start");
	return err->text[0] ? -1 : 0;
}

struct keyer *keyer_open(const char *method, struct error *err)
{
	struct keyer *keyer;

	if (keyer_check(method, err))
		return NULL;

	keyer = xcalloc(1, sizeof(*keyer));
	keyer->fd = -1;
	keyer->working = true;
	if (method && find_method(method) && start_process(keyer, method, err)) {
		error_prefix(err, "PTT by %s", method);
		keyer_close(keyer);
		return NULL;
	}
	return keyer;
}

void keyer_close(struct keyer *keyer)
{
	if (!keyer)
		return;
	if (keyer->fd >= 0)
		close(keyer->fd);
	while (keyer->pid > 0 && waitpid(keyer->pid, NULL, 0) < 0 && errno == EINTR)
		;
	free(keyer);
}

bool keyer_set(struct keyer *keyer, bool on)
{
	int64_t now_ms = monotonic_ms();
	uint8_t byte = on;
	ssize_t size;

	if (!keyer->pid)
		return true;

	if ((on != keyer->on || (on && now_ms - keyer->told_ms >= REPEAT_MS)) &&
	    send(keyer->fd, &byte, 1, MSG_NOSIGNAL | MSG_DONTWAIT) == 1) {
		keyer->on = on;
		keyer->told_ms = now_ms;
	}

	size = recv(keyer->fd, &byte, 1, MSG_DONTWAIT);
	if (size >= 0)
		keyer->working = size && byte;
	return keyer->working;
}
