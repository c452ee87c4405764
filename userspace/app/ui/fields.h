/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A line that is shortened by whole fields, so that no number is ever shown in part. */
#ifndef FXB_UI_FIELDS_H
#define FXB_UI_FIELDS_H

#include <stddef.h>

#include "ui/draw.h"

#define MAX_FIELDS 12
#define FIELD_SIZE 128 /* bytes */

/* Room goes first to the vital, and within a rank from the left. */
enum field_rank {
	FIELD_VITAL,
	FIELD_USEFUL,
	FIELD_EXTRA,
	FIELD_RANKS,
};

/* All zero is empty. */
struct fields {
	struct field {
		enum field_rank rank;
		char text[FIELD_SIZE];
	} list[MAX_FIELDS];
	size_t count;
};

/* An empty one is left out. */
void fields_add(struct fields *fields, enum field_rank rank, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Adds each part of @text, where two spaces part them. */
void fields_split(struct fields *fields, enum field_rank rank, const char *text);

/* Those that fit from @column of the first row, two spaces apart. Returns the column after them. */
int fields_draw(const struct fields *fields, struct area area, int column, enum style style);

/* The same, as a status line across the row. */
int fields_draw_status(const struct fields *fields, struct area area);

#endif
