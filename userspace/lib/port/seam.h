/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Joins the text of one receiver to that of another on the same signal, which may lag or lead. */
#ifndef FXB_PORT_SEAM_H
#define FXB_PORT_SEAM_H

#include <stdbool.h>

#define SEAM_CHARACTERS 64

/* The last that a receiver gave, with the latest at the end. All zero is empty. */
struct seam {
	char text[SEAM_CHARACTERS];
};

/* False for what it leaves out: blank lines, and characters that show nothing. */
bool seam_add(struct seam *seam, char c);

/* If they do, @next is ahead of @old by @lead characters, or below 0, behind it. */
bool seam_meet(const struct seam *old, const struct seam *next, int *lead);

#endif
