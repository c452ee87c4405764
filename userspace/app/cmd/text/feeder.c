// SPDX-License-Identifier: GPL-2.0-or-later
/* The text reader blocks, so it has a thread, and a socket whose buffer holds it back. */
#include "cmd/text/feeder.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/files.h"
#include "base/text.h"
#include "modes/text_spelling.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"

enum end {
	OUR_END,
	THREAD_END,
};

struct feeder {
	struct setup setup;
	struct text_reader *reader;
	int sockets[2];
	pthread_t thread;

	/* The thread's, until it is joined. */
	struct respelling changes;
	int result;
	struct error err;
};

static int pass_line(struct feeder *feeder, const char *line)
{
	char *text = xcheck(text_spell(&feeder->setup, line, &feeder->changes));
	int fd = feeder->sockets[THREAD_END];
	int result = write_all(fd, text, strlen(text)) || write_all(fd, "\n", 1);

	free(text);
	return result;
}

static void *read_lines(void *context)
{
	struct feeder *feeder = context;
	char *line;

	do {
		pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
		feeder->result = text_read_line(feeder->reader, &line, &feeder->err);
		pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
	} while (feeder->result > 0 && !pass_line(feeder, line));
	shutdown(feeder->sockets[THREAD_END], SHUT_WR);
	return NULL;
}

/* Signals are for the main thread. */
static int start_thread(struct feeder *feeder)
{
	sigset_t all, before;
	int result;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	result = pthread_create(&feeder->thread, NULL, read_lines, feeder);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return result;
}

static void release(struct feeder *feeder)
{
	close(feeder->sockets[OUR_END]);
	close(feeder->sockets[THREAD_END]);
	text_close(feeder->reader);
	free(feeder);
}

struct feeder *feeder_start(const struct setup *setup, struct error *err)
{
	struct feeder *feeder = xcalloc(1, sizeof(*feeder));

	*feeder = (struct feeder){ *setup, text_open("-", &program_host, err),
				   .sockets = { -1, -1 } };
	text_prepare_to_send(feeder->reader, SIZE_MAX); /* a contact may last as long as it likes */
	if (!socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, feeder->sockets) &&
	    !start_thread(feeder))
		return feeder;
	error_set(err, false, "cannot start to read standard input: %m");
	release(feeder);
	return NULL;
}

int feeder_stop(struct feeder *feeder, struct error *err)
{
	int result = 0;

	shutdown(feeder->sockets[OUR_END], SHUT_RDWR);
	pthread_cancel(feeder->thread);
	pthread_join(feeder->thread, NULL);

	if (feeder->changes.count)
		notice("characters that %s lacks were respelt or left out: %zu (%s)",
		       feeder->setup.mode->name, feeder->changes.count, feeder->changes.list);
	if (feeder->result < 0)
		result = fail(err, "%s", feeder->err.text);
	release(feeder);
	return result;
}

static int next(struct feeder *feeder, int flags)
{
	unsigned char c;
	ssize_t size = recv(feeder->sockets[OUR_END], &c, 1, flags | MSG_DONTWAIT);

	if (size > 0)
		return c;
	return size ? FEEDER_NOTHING_YET : FEEDER_ENDED;
}

int feeder_peek(struct feeder *feeder)
{
	return next(feeder, MSG_PEEK);
}

int feeder_take(struct feeder *feeder)
{
	return next(feeder, 0);
}
