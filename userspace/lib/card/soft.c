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
	struct door *door; /* or NULL */
	enum card_result result;
	struct error err;
};

static bool serve(struct soft_card *soft)
{
	server_serve(soft->server);
	return (!soft->door || door_serve(soft->door, soft->server)) &&
	       server_has_owner(soft->server);
}

static void *run(void *context)
{
	struct soft_card *soft = context;
	struct server *server = soft->server;

	while (serve(soft)) {
		if (soft->result == CARD_IDLE)
			soft->result = soft->analogue->step(soft->analogue, server, &soft->err);
		else if (server_congested(server))
			server_wait(&server, 1, FXB_HEARTBEAT_MS);
		else
			break;
	}

	/* In this order, so that a guest who is hung up on finds the device and the name free. */
	soft->analogue->close(soft->analogue);
	door_shut(soft->door);
	server_destroy(server);
	door_destroy(soft->door);
	return NULL;
}

struct soft_card *soft_card_start(struct analogue *analogue, struct door *door,
				  const struct ledger *ledger, int *fd, struct error *err)
{
	struct soft_card *soft = calloc(1, sizeof(*soft));
	struct server *server;
	uint32_t unique = 0;
	char serial[16];
	int ends[2];

	if (getrandom(&unique, sizeof(unique), GRND_NONBLOCK) < 0)
		unique = (uint32_t)(monotonic_ms() ^ getpid());
	snprintf(serial, sizeof(serial), "%08X", ledger ? ledger->serial : unique);

	server = server_create("soft card", serial);
	if (soft && server && !socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) {
		soft->analogue = analogue;
		soft->door = door;
		soft->server = server;
		if (ledger)
			server_recall(server, &ledger->entry.memory);
		server_add_client(server, ends[1]);
		if (!thread_start(&soft->thread, run, soft)) {
			*fd = ends[0];
			return soft;
		}
		close(ends[0]);
	}
	fail(err, "cannot start the soft card: %m");
	server_destroy(server);
	analogue->close(analogue);
	door_destroy(door);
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
