/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Picks the other station's callsign out of received text: the one after "DE". */
#ifndef FXB_UI_TERMINAL_HEARD_H
#define FXB_UI_TERMINAL_HEARD_H

#include <stdbool.h>
#include <stddef.h>

#define HEARD_CALL_SIZE sizeof("VP2E/KA1XYZ/QRP")

/* All zero is the initial state. */
struct heard {
	char call[HEARD_CALL_SIZE]; /* the latest, or empty */
	char word[HEARD_CALL_SIZE];
	size_t length; /* of the word, even if that did not fit */
	bool after_de;
};

void heard_feed(struct heard *heard, char c);

#endif
