// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/door.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"
#include "card/peer.h"

#define MAX_CALLERS 16
#define ANSWER_MS 10000

struct caller {
	int fd;
	int64_t welcomed_ms;
};

struct door {
	int listen_fd;
	int ledger_fd;
	gid_t radio_group;
	bool sends;
	bool yielded;
	struct card_pause *pause;
	bool counted; /* among its hosts */
	struct ledger_entry entry;
	size_t waiting;
	struct caller callers[MAX_CALLERS];
};

union descriptor_room {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(int))];
};

struct door *door_create(int listen_fd, int ledger_fd, gid_t radio_group, struct card_pause *pause)
{
	struct door *door = calloc(1, sizeof(*door));
	struct ledger ledger;

	if (!door) {
		close(listen_fd);
		return NULL;
	}
	door->listen_fd = listen_fd;
	door->ledger_fd = fcntl(ledger_fd, F_DUPFD_CLOEXEC, 0);
	if (!ledger_read(door->ledger_fd, &ledger)) {
		door_destroy(door);
		return NULL;
	}
	door->radio_group = radio_group;
	door->pause = pause;
	door->sends = ledger.terms.sends;
	door->entry = ledger.entry;
	return door;
}

static void count_as_host(struct door *door, bool has_guests)
{
	if (door->pause && has_guests != door->counted)
		door->pause->hosts += has_guests ? 1 : -1;
	door->counted = has_guests;
}

void door_shut(struct door *door)
{
	if (door && door->listen_fd >= 0) {
		close(door->listen_fd);
		door->listen_fd = -1;
	}
}

void door_destroy(struct door *door)
{
	if (!door)
		return;
	door_shut(door);
	if (door->ledger_fd >= 0)
		close(door->ledger_fd);
	while (door->waiting)
		close(door->callers[--door->waiting].fd);
	count_as_host(door, false);
	free(door);
}

void door_say(int fd, enum door_word word)
{
	send(fd, &(char){ (char)word }, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

static void welcome(int fd, int ledger_fd)
{
	union descriptor_room room = { { CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS } };
	struct iovec word = { &(char){ DOOR_WELCOME }, 1 };
	struct msghdr msg = { .msg_iov = &word,
			      .msg_iovlen = 1,
			      .msg_control = &room,
			      .msg_controllen = sizeof(room) };

	memcpy(room.bytes + CMSG_LEN(0), &ledger_fd, sizeof(int));
	sendmsg(fd, &msg, MSG_NOSIGNAL | MSG_DONTWAIT);
}

int door_hear(int fd, int *ledger_fd)
{
	union descriptor_room room = { 0 };
	uint8_t word = 0;
	struct msghdr msg = { .msg_iov = &(struct iovec){ &word, 1 }, .msg_iovlen = 1 };

	if (ledger_fd) {
		msg.msg_control = &room;
		msg.msg_controllen = CMSG_LEN(sizeof(int));
	}
	if (recvmsg(fd, &msg, MSG_DONTWAIT | MSG_CMSG_CLOEXEC) < 0)
		return errno == EAGAIN ? -1 : 0;
	if (ledger_fd && room.header.cmsg_type == SCM_RIGHTS &&
	    room.header.cmsg_len == CMSG_LEN(sizeof(int)))
		memcpy(ledger_fd, room.bytes + CMSG_LEN(0), sizeof(int));
	return word;
}

static void take_calls(struct door *door, const struct server *server, int64_t now_ms)
{
	for (int i = 0; i < MAX_CALLERS && door->waiting < MAX_CALLERS; i++) {
		int fd = accept4(door->listen_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

		if (fd < 0)
			return;
		if (!peer_may_attach(fd, door->radio_group)) {
			door_say(fd, DOOR_STRANGER);
		} else if (server_guests(server) == SERVER_MAX_CLIENTS - 1) {
			door_say(fd, DOOR_FULL);
		} else {
			welcome(fd, door->ledger_fd);
			door->callers[door->waiting++] = (struct caller){ fd, now_ms };
			continue;
		}
		close(fd);
	}
}

/* Returns false once it is dealt with. One that we yield to learns of it as we hang up. */
static bool keep_waiting(struct door *door, const struct caller *caller, struct server *server,
			 int64_t now_ms)
{
	int word = door_hear(caller->fd, NULL);

	if (word == DOOR_YIELD && !door->sends) {
		door->yielded = true;
		return true;
	}
	if (word < 0 && now_ms - caller->welcomed_ms < ANSWER_MS)
		return true;
	if (word == DOOR_ATTACH || word == DOOR_LISTEN)
		server_add_guest(server, caller->fd, word == DOOR_LISTEN);
	else
		close(caller->fd);
	return false;
}

bool door_serve(struct door *door, struct server *server)
{
	uint32_t time = door->entry.memory.time;
	int64_t now_ms = monotonic_ms();

	if (door->listen_fd < 0)
		return true;
	server_remember(server, &door->entry.memory);
	if (door->entry.memory.time != time)
		door->entry.stamp_ms = now_ms;
	ledger_update(door->ledger_fd, &door->entry);
	if (!server_has_owner(server))
		return false;

	take_calls(door, server, now_ms);
	for (size_t i = door->waiting; i--;)
		if (!keep_waiting(door, &door->callers[i], server, now_ms))
			door->callers[i] = door->callers[--door->waiting];

	count_as_host(door, server_guests(server));
	return !door->yielded && !(door->counted && door->pause && door->pause->asked);
}
