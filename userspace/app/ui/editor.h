/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text being typed: a line with a history, or type-ahead that is sent from its front. */
#ifndef FXB_UI_EDITOR_H
#define FXB_UI_EDITOR_H

#include <stddef.h>

#include "ui/draw.h"

struct editor;

/* It holds at most @limit characters. */
struct editor *editor_create(size_t limit);
void editor_destroy(struct editor *editor);

/*
 * Takes text, Backspace, Delete, Left, Right, Home, End, Ctrl-W (word),
 * Ctrl-U (line), and Up and Down for the history. False for any other key,
 * such as Return.
 */
bool editor_key(struct editor *editor, int key);

/* Inserts UTF-8 at the cursor: all of it, or if that does not fit, none. */
bool editor_insert(struct editor *editor, const char *text);

/* Empties it into the history, and returns the text as UTF-8. The caller frees it. */
char *editor_take(struct editor *editor);

void editor_clear(struct editor *editor);
size_t editor_length(const struct editor *editor);
size_t editor_cursor(const struct editor *editor);

/* The character at @index, or 0 past the end. */
uint32_t editor_at(const struct editor *editor, size_t index);

/* Removes the first @count characters. */
void editor_shift(struct editor *editor, size_t count);

/* Wrapped, and scrolled to show the cursor. */
void editor_draw(const struct editor *editor, struct area area);

#endif
