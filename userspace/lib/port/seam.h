/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Joins the text of one receiver to that of another on the same signal, which may lag or lead. */
#ifndef FXB_PORT_SEAM_H
#define FXB_PORT_SEAM_H

#define SEAM_CHARACTERS 64

/* The last that a receiver gave, with the latest at the end. All zero is empty. */
struct seam {
	char text[SEAM_CHARACTERS];
};

void seam_add(struct seam *seam, char c);

/* By how many characters @next is ahead of @old, or below 0, behind it. 0 if they do not meet. */
int seam_lead(const struct seam *old, const struct seam *next);

#endif
