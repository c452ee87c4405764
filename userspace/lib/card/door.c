// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/door.h"

#include <errno.h>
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
	struct analogue analogue;
	struct door_parts parts;
	struct server *server;
	struct keyer *borrowed; /* from a guest, or NULL */
	int lender_fd; /* that guest's, which the server holds */
	int ledger_fd;
	struct ledger ledger;
	bool yielded;
	bool keyed; /* at either end of the last step */
	bool pauses; /* it is counted among the hosts of its program */
	size_t waiting;
	struct caller callers[MAX_CALLERS];
};

union descriptor_room {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(DOOR_MAX_FDS * sizeof(int))];
};

void door_say(int fd, int word, int first_fd, int second_fd)
{
	const int fds[] = { first_fd, second_fd };
	size_t size = ((first_fd >= 0) + (second_fd >= 0)) * sizeof(int);
	union descriptor_room room = { { CMSG_LEN(size), SOL_SOCKET, SCM_RIGHTS } };
	struct msghdr msg = { .msg_iov = &(struct iovec){ &(char){ (char)word }, 1 },
			      .msg_iovlen = 1,
			      .msg_control = &room,
			      .msg_controllen = size ? CMSG_LEN(size) : 0 };

	memcpy(room.bytes + CMSG_LEN(0), fds, size);
	sendmsg(fd, &msg, MSG_NOSIGNAL | MSG_DONTWAIT);
}

int door_hear(int fd, int fds[DOOR_MAX_FDS])
{
	union descriptor_room room = { 0 };
	uint8_t word = 0;
	struct msghdr msg = { .msg_iov = &(struct iovec){ &word, 1 },
			      .msg_iovlen = 1,
			      .msg_control = &room,
			      .msg_controllen = CMSG_LEN(DOOR_MAX_FDS * sizeof(int)) };

	fds[0] = fds[1] = -1;
	if (recvmsg(fd, &msg, MSG_DONTWAIT | MSG_CMSG_CLOEXEC) < 0)
		return errno == EAGAIN ? -1 : 0;
	if (room.header.cmsg_type == SCM_RIGHTS)
		memcpy(fds, room.bytes + CMSG_LEN(0), room.header.cmsg_len - CMSG_LEN(0));
	return word;
}

void door_close_fds(const int fds[DOOR_MAX_FDS])
{
	for (int i = 0; i < DOOR_MAX_FDS; i++)
		if (fds[i] >= 0)
			close(fds[i]);
}

/* They call again, and find what has changed since their welcome. */
static void hang_up_on_callers(struct door *door)
{
	while (door->waiting)
		close(door->callers[--door->waiting].fd);
}

static void write_ledger(struct door *door)
{
	server_remember(door->server, &door->ledger.memory);
	door->ledger.stamp_us = sound_stamp_us(door->parts.sound);
	ledger_write(door->ledger_fd, &door->ledger);
}

static void follow_terms(struct door *door)
{
	const struct terms *terms = &door->ledger.terms;

	server_set_loan(door->server, ptt_has_line(&terms->method), door->parts.right);
	sound_set_lead(door->parts.sound, server_core(door->server), terms->ptt_lead_ms);
	write_ledger(door);
	hang_up_on_callers(door);
}

/* @fds are the offer and the line, which is taken from them if this succeeds. */
static bool take_loan(struct door *door, int fds[DOOR_MAX_FDS])
{
	struct terms *terms = &door->ledger.terms;
	struct ledger offer;

	if (terms->sends || !ledger_read(fds[0], &offer) || !offer.terms.sends ||
	    !terms_play_alike(terms, &offer.terms))
		return false;
	door->borrowed = keyer_borrow(&offer.terms.method, fds[1]);
	if (!door->borrowed)
		return false;
	fds[1] = -1;
	offer.terms.rate_hz = terms->rate_hz;
	*terms = offer.terms;
	server_configure(door->server, &offer.memory.config);
	return true;
}

/* Those who send call again, and one of them may have a line to lend. */
static void end_loan(struct door *door)
{
	keyer_close(door->borrowed);
	door->borrowed = NULL;
	door->ledger.cut_loans += door->keyed && ptt_has_line(&door->ledger.terms.method);
	terms_only_listen(&door->ledger.terms);
	follow_terms(door);
	server_dismiss(door->server, SERVER_SENDS | SERVER_LENDS);
}

/* A lender shares its transmitter with no more users than it would as the owner. */
static bool is_welcome(const struct door *door, int fd)
{
	return peer_may_attach(fd, door->parts.radio_group) &&
	       (!door->borrowed || peer_admits(door->lender_fd, fd, door->parts.radio_group));
}

static void take_calls(struct door *door, int64_t now_ms)
{
	for (int i = 0; i < MAX_CALLERS && door->waiting < MAX_CALLERS; i++) {
		int fd = accept4(door->parts.listen_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

		if (fd < 0)
			return;
		if (!is_welcome(door, fd)) {
			door_say(fd, DOOR_STRANGER, -1, -1);
		} else if (server_guests(door->server, SERVER_ANY) == SERVER_MAX_CLIENTS - 1) {
			door_say(fd, DOOR_FULL, -1, -1);
		} else {
			door_say(fd, DOOR_WELCOME, door->ledger_fd, -1);
			door->callers[door->waiting++] = (struct caller){ fd, now_ms };
			continue;
		}
		close(fd);
	}
}

/* One that we yield to learns of it as we hang up. */
static void hear_caller(struct door *door, size_t index, int64_t now_ms)
{
	struct caller caller = door->callers[index];
	int fds[DOOR_MAX_FDS], word = door_hear(caller.fd, fds);
	bool lends = word == SERVER_LENDS && take_loan(door, fds);

	door_close_fds(fds);
	door->yielded |= word == DOOR_YIELD && !door->ledger.terms.sends;
	if (door->yielded || (word < 0 && now_ms - caller.welcomed_ms < ANSWER_MS))
		return;

	door->callers[index] = door->callers[--door->waiting];
	if (lends || word == SERVER_SENDS || word == SERVER_LISTENS || word == SERVER_BORROWS)
		server_add_client(door->server, caller.fd, (enum server_right)word);
	else
		close(caller.fd);
	if (!lends)
		return;
	door->lender_fd = caller.fd;
	server_dismiss_strangers(door->server, caller.fd, door->parts.radio_group);
	follow_terms(door);
}

static void count_as_host(struct door *door, bool pauses)
{
	if (!door->parts.pause || pauses == door->pauses)
		return;
	door->parts.pause->hosts += pauses ? 1 : -1;
	door->pauses = pauses;
}

/* Returns false once the card is to close. */
static bool serve(struct door *door)
{
	int64_t now_ms = monotonic_ms();

	if (door->borrowed &&
	    (!server_guests(door->server, SERVER_LENDS) || keyer_is_spent(door->borrowed)))
		end_loan(door);
	write_ledger(door);
	take_calls(door, now_ms);
	for (size_t i = door->waiting; i-- && i < door->waiting;)
		hear_caller(door, i, now_ms);

	/* A line is not closed for nobody's sake, since opening it again may blip it. */
	count_as_host(door, server_guests(door->server, SERVER_ANY) ||
				    !ptt_has_line(&door->ledger.terms.method));
	return !door->yielded && !(door->pauses && door->parts.pause->asked);
}

static enum card_result door_step(struct analogue *analogue, struct server *server,
				  struct error *err)
{
	struct door *door = container_of(analogue, struct door, analogue);

	(void)err;
	if (door->parts.listen_fd >= 0 && !serve(door))
		return CARD_ENDED;
	door->keyed = fxb_guard_ptt(&server_core(server)->guard);
	sound_step(door->parts.sound, server, door->borrowed ? door->borrowed : door->parts.keyer);
	door->keyed |= fxb_guard_ptt(&server_core(server)->guard);
	return CARD_IDLE;
}

void door_release(struct door_parts *parts)
{
	keyer_close(parts->keyer);
	sound_close(parts->sound);
	if (parts->listen_fd >= 0)
		close(parts->listen_fd);
}

/* In this order, so that a guest who is hung up on finds the device and the name free. */
static void door_close(struct analogue *analogue)
{
	struct door *door = container_of(analogue, struct door, analogue);

	write_ledger(door);
	keyer_close(door->borrowed);
	door_release(&door->parts);
	server_dismiss(door->server, SERVER_ANY);
	hang_up_on_callers(door);
	count_as_host(door, false);
	free(door);
}

struct soft_card *door_open(struct door_parts *parts, struct ledger *ledger, int *ledger_fd,
			    int *fd, struct error *err)
{
	struct door *door = calloc(1, sizeof(*door));
	struct server *server = soft_card_server(&ledger->serial);

	ledger->opened_ms = monotonic_ms();
	*ledger_fd = door && server ? ledger_create(ledger) : -1;
	if (*ledger_fd < 0) {
		fail(err, "cannot start the soft card: %m");
		door_release(parts);
		server_destroy(server);
		free(door);
		return NULL;
	}
	*door = (struct door){
		{ door_step, door_close }, *parts, server, NULL, -1, *ledger_fd, *ledger
	};
	server_recall(server, &ledger->memory);
	if (parts->listen_fd >= 0 && !ledger->terms.sends)
		server_set_loan(server, false, parts->right);
	sound_set_lead(parts->sound, server_core(server), ledger->terms.ptt_lead_ms);
	return soft_card_start(&door->analogue, server, fd, err);
}
