/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The owner's side of a shared sound card. A caller is given one byte, and the ledger if it is
 * welcome. It answers with one byte, and the card protocol follows.
 */
#ifndef FXB_CARD_DOOR_H
#define FXB_CARD_DOOR_H

#include "card/ledger.h"
#include "card/spec.h"

enum door_word {
	DOOR_WELCOME = 'W',
	DOOR_STRANGER = 'S',
	DOOR_FULL = 'F',

	DOOR_ATTACH = 'a',
	DOOR_LISTEN = 'l', /* attach, and never transmit */
	DOOR_YIELD = 'y', /* asks an owner that cannot transmit to close the card */
};

struct door;

/* Takes over @listen_fd, which may be -1, and copies @ledger_fd. NULL, with errno, if it cannot. */
struct door *door_create(int listen_fd, int ledger_fd, gid_t radio_group, struct card_pause *pause);

/* Both accept NULL. Shutting frees the name. */
void door_shut(struct door *door);
void door_destroy(struct door *door);

/* Never waits. Call it after each server_serve(). Returns false once the card is to close. */
bool door_serve(struct door *door, struct server *server);

/* For a caller. Gives the word, 0 if the owner has gone, or -1 if none has come yet. */
int door_hear(int fd, int *ledger_fd);
void door_say(int fd, enum door_word word);

#endif
