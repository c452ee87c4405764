// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/editor.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"
#include "ui/keys.h"

#define HISTORY_LINES 50

struct editor {
	uint32_t *codes;
	size_t limit;
	size_t length;
	size_t cursor;

	/* The newest first. Entry 0 keeps what was being typed while older ones are shown. */
	char *history[HISTORY_LINES + 1];
	size_t shown;
};

struct editor *editor_create(size_t limit)
{
	struct editor *editor = xcalloc(1, sizeof(*editor));

	editor->codes = xcalloc(limit, sizeof(*editor->codes));
	editor->limit = limit;
	return editor;
}

void editor_destroy(struct editor *editor)
{
	if (!editor)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(editor->history); i++)
		free(editor->history[i]);
	free(editor->codes);
	free(editor);
}

static void cut(struct editor *editor, size_t from, size_t to)
{
	memmove(editor->codes + from, editor->codes + to,
		(editor->length - to) * sizeof(*editor->codes));
	editor->length -= to - from;
	if (editor->cursor > from)
		editor->cursor -= MIN(editor->cursor, to) - from;
}

bool editor_insert(struct editor *editor, const char *text)
{
	uint32_t *at = editor->codes + editor->cursor;
	size_t count = 0;

	for (const char *rest = text; *rest; count++)
		unicode_take(&rest);
	if (count > editor->limit - editor->length)
		return false;

	memmove(at + count, at, (editor->length - editor->cursor) * sizeof(*at));
	while (*text)
		*at++ = unicode_take(&text);
	editor->length += count;
	editor->cursor += count;
	return true;
}

static char *as_utf8(const struct editor *editor)
{
	char *text = xcalloc(editor->length + 1, UTF8_MAX_SIZE);
	size_t size = 0;

	for (size_t i = 0; i < editor->length; i++)
		size += unicode_put(editor->codes[i], text + size);
	return text;
}

void editor_clear(struct editor *editor)
{
	cut(editor, 0, editor->length);
	editor->shown = 0;
}

char *editor_take(struct editor *editor)
{
	char **history = editor->history;
	char *text = as_utf8(editor);

	if (*text && (!history[1] || strcmp(history[1], text) != 0)) {
		free(history[HISTORY_LINES]);
		memmove(history + 2, history + 1, (HISTORY_LINES - 1) * sizeof(*history));
		history[1] = xstrdup(text);
	}
	editor_clear(editor);
	return text;
}

static void recall(struct editor *editor, size_t entry)
{
	if (entry > HISTORY_LINES || (entry && !editor->history[entry]))
		return;
	if (!editor->shown) {
		free(editor->history[0]);
		editor->history[0] = as_utf8(editor);
	}
	editor_clear(editor);
	editor_insert(editor, editor->history[entry]);
	editor->shown = entry;
}

static size_t line_start(const struct editor *editor)
{
	size_t at = editor->cursor;

	while (at && editor->codes[at - 1] != '\n')
		at--;
	return at;
}

static size_t line_end(const struct editor *editor)
{
	size_t at = editor->cursor;

	while (at < editor->length && editor->codes[at] != '\n')
		at++;
	return at;
}

static size_t word_start(const struct editor *editor)
{
	size_t at = editor->cursor;

	while (at && editor->codes[at - 1] <= ' ')
		at--;
	while (at && editor->codes[at - 1] > ' ')
		at--;
	return at;
}

bool editor_key(struct editor *editor, int key)
{
	size_t before = editor->cursor - (editor->cursor > 0);
	size_t after = editor->cursor + (editor->cursor < editor->length);
	char utf8[UTF8_MAX_SIZE + 1];

	switch (key) {
	case KEY_ARROW_LEFT:
		editor->cursor = before;
		return true;
	case KEY_ARROW_RIGHT:
		editor->cursor = after;
		return true;
	case KEY_LINE_START:
		editor->cursor = line_start(editor);
		return true;
	case KEY_LINE_END:
		editor->cursor = line_end(editor);
		return true;
	case KEY_RUB_OUT:
		cut(editor, before, editor->cursor);
		return true;
	case KEY_DELETE:
		cut(editor, editor->cursor, after);
		return true;
	case CONTROL('W'):
		cut(editor, word_start(editor), editor->cursor);
		return true;
	case CONTROL('U'):
		cut(editor, line_start(editor), line_end(editor));
		return true;
	case KEY_ARROW_UP:
		recall(editor, editor->shown + 1);
		return true;
	case KEY_ARROW_DOWN:
		if (editor->shown)
			recall(editor, editor->shown - 1);
		return true;
	default:
		if (!key_is_text(key))
			return false;
		unicode_put(key, utf8);
		editor_insert(editor, utf8);
		return true;
	}
}

size_t editor_length(const struct editor *editor)
{
	return editor->length;
}

size_t editor_cursor(const struct editor *editor)
{
	return editor->cursor;
}

uint32_t editor_at(const struct editor *editor, size_t index)
{
	return index < editor->length ? editor->codes[index] : 0;
}

void editor_shift(struct editor *editor, size_t count)
{
	cut(editor, 0, MIN(count, editor->length));
}

struct position {
	int row;
	int column;
};

/* Past the character at @index, to where the next will fit. */
static void advance(struct position *position, const struct editor *editor, size_t index,
		    int columns)
{
	position->column += draw_width(editor->codes[index]);
	if (editor->codes[index] == '\n' ||
	    position->column + draw_width(editor_at(editor, index + 1)) > columns)
		*position = (struct position){ .row = position->row + 1 };
}

/* On a single row the text slides sideways instead of wrapping. */
static void draw_one_row(const struct editor *editor, struct area area)
{
	size_t first = editor->cursor;
	int column = 0;

	while (first && column + draw_width(editor->codes[first - 1]) < area.columns)
		column += draw_width(editor->codes[--first]);
	draw_cursor(area, 0, column);

	for (column = 0; first < editor->length && column < area.columns; first++)
		column = draw_char(area, 0, column, STYLE_PLAIN,
				   editor->codes[first] == '\n' ? ' ' : editor->codes[first]);
}

void editor_draw(const struct editor *editor, struct area area)
{
	struct position cursor = { 0 }, position = { 0 };

	if (!area.rows || !area.columns)
		return;
	if (area.rows == 1) {
		draw_one_row(editor, area);
		return;
	}

	for (size_t i = 0; i < editor->cursor; i++)
		advance(&cursor, editor, i, area.columns);
	position.row = -MAX(cursor.row - (area.rows - 1), 0);
	draw_cursor(area, position.row + cursor.row, cursor.column);

	for (size_t i = 0; i < editor->length && position.row < area.rows; i++) {
		if (editor->codes[i] != '\n')
			draw_char(area, position.row, position.column, STYLE_PLAIN,
				  editor->codes[i]);
		advance(&position, editor, i, area.columns);
	}
}
