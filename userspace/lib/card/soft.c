// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/soft.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/thread.h"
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

	for (server_serve(server); server_has_owner(server); server_serve(server)) {
		if (soft->result == CARD_IDLE)
			soft->result = soft->analogue->step(soft->analogue, server, &soft->err);
		else if (soft->result == CARD_FAILED && server_congested(server))
			server_wait(&server, 1, FXB_HEARTBEAT_MS);
		else
			break;
	}
	soft->analogue->close(soft->analogue);
	server_destroy(server);
	return NULL;
}

struct server *soft_card_server(uint32_t *serial)
{
	char text[16];

	if (!*serial && getrandom(serial, sizeof(*serial), GRND_NONBLOCK) < 0)
		*serial = (uint32_t)(monotonic_ms() ^ getpid());
	snprintf(text, sizeof(text), "%08X", *serial);
	return server_create("soft card", text);
}

struct soft_card *soft_card_start(struct analogue *analogue, struct server *server, int *fd,
				  struct error *err)
{
	struct soft_card *soft = calloc(1, sizeof(*soft));
	int ends[2];

	if (soft && server && !socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) {
		soft->analogue = analogue;
		soft->server = server;
		server_add_client(server, ends[1], SERVER_OWNS);
		if (!thread_start(&soft->thread, run, soft)) {
			*fd = ends[0];
			return soft;
		}
		close(ends[0]);
	}
	fail(err, "cannot start the soft card: %m");
	analogue->close(analogue);
	server_destroy(server);
	free(soft);
	return NULL;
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
