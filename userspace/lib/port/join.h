/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Joins the text of one receiver to that of another on the same signal, which may lag or lead. */
#ifndef FXB_PORT_JOIN_H
#define FXB_PORT_JOIN_H

#include <stdbool.h>

#define JOIN_CHARACTERS 64

/* The last that a receiver gave, with the latest at the end. All zero is empty. */
struct join {
	char text[JOIN_CHARACTERS];
};

/* False for what it leaves out: blank lines, and characters that show nothing. */
bool join_add(struct join *join, char c);

/* If they do at just one place, @next is ahead of @old by @lead characters, or below 0, behind it. */
bool join_meet(const struct join *old, const struct join *next, int *lead);

#endif
