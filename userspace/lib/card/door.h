/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The owner's side of a sound card. A caller is given one byte, and the ledger if it is welcome.
 * It answers with one byte, DOOR_YIELD or the enum server_right that it wants, and the card
 * protocol follows. With SERVER_LENDS come a ledger of its terms and settings, and its keying line.
 */
#ifndef FXB_CARD_DOOR_H
#define FXB_CARD_DOOR_H

#include "card/ledger.h"
#include "card/soft.h"
#include "card/sound.h"

#define DOOR_WELCOME 'W'
#define DOOR_STRANGER 'S'
#define DOOR_FULL 'F'
#define DOOR_YIELD 'y' /* asks an owner that cannot transmit to close the card */
#define DOOR_MAX_FDS 2

struct door_parts {
	struct sound *sound;
	struct keyer *keyer;
	int listen_fd; /* or -1 */
	gid_t radio_group;
	enum server_right right; /* of an owner that has no way to key */
	struct card_pause *pause; /* or NULL */
};

void door_release(struct door_parts *parts);

/* Takes over @parts, and starts the card of @ledger. *@ledger_fd, unless -1, must outlast the card. */
struct soft_card *door_open(struct door_parts *parts, struct ledger *ledger, int *ledger_fd,
			    int *fd, struct error *err);

/* A descriptor that is not sent, or did not come, is -1. */
void door_say(int fd, int word, int first_fd, int second_fd);
void door_close_fds(const int fds[DOOR_MAX_FDS]);

/* Gives the word, 0 if the other has gone, or -1 if none has come yet. */
int door_hear(int fd, int fds[DOOR_MAX_FDS]);

#endif
