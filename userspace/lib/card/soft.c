// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/soft.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"

struct soft_card {
	pthread_t thread;
	struct server *server;
	struct analogue *analogue;
	enum card_result result;
	struct error err;
};

static void *run(void *context)
{
	struct soft_card *soft = context;
	struct server *server = soft->server;

	for (server_serve(server); server_has_clients(server); server_serve(server)) {
		if (soft->result == CARD_IDLE)
			soft->result = soft->analogue->step(soft->analogue, server, &soft->err);
		else if (server_congested(server))
			server_wait(&server, 1, FXB_HEARTBEAT_MS);
		else
			break;
	}
	soft->analogue->close(soft->analogue);
	server_destroy(server);
	return NULL;
}

/* Signals are the main thread's business. */
static int start_thread(struct soft_card *soft)
{
	sigset_t all, before;
	int result;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	result = pthread_create(&soft->thread, NULL, run, soft);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return result;
}

struct soft_card *soft_card_start(struct analogue *analogue, int *fd, struct error *err)
{
	struct soft_card *soft;
	uint32_t unique = 0;
	char serial[16];
	int ends[2], result;

	if (getrandom(&unique, sizeof(unique), GRND_NONBLOCK) < 0)
		unique = (uint32_t)(monotonic_ms() ^ getpid());
	snprintf(serial, sizeof(serial), "%08X", unique);

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) {
		fail(err, "cannot start the soft card: %m");
		analogue->close(analogue);
		return NULL;
	}
	soft = xcalloc(1, sizeof(*soft));
	soft->analogue = analogue;
	soft->server = server_create("soft card", serial);
	server_add_client(soft->server, ends[1]);

	result = start_thread(soft);
	if (result) {
		fail(err, "cannot start the soft card: %s", strerror(result));
		close(ends[0]);
		run(soft); /* finds no client, and cleans up */
		free(soft);
		return NULL;
	}
	*fd = ends[0];
	return soft;
}

enum card_result soft_card_finish(struct soft_card *soft, struct error *err)
{
	enum card_result result;

	pthread_join(soft->thread, NULL);
	result = soft->result;
	*err = soft->err;
	free(soft);
	return result;
}
