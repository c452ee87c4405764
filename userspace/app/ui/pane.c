// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/pane.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"

#define GROWTH 64 /* cells */
#define LOOSE_BYTE 0x200000 /* beyond Unicode, so it is drawn as "?" */

struct cell {
	unsigned int code : 24;
	unsigned int style : 8;
};

struct line {
	struct cell *cells;
	int length;
};

/* A row on the screen. Lines are numbered from the first ever added. */
struct place {
	uint64_t line;
	int start; /* the row's first cell */
};

struct pane {
	struct line lines[PANE_LINES]; /* a ring */
	uint64_t first;
	uint64_t last; /* the unfinished line */

	bool held; /* scrolled back, with @bottom the lowest row shown */
	struct place bottom;
	int rows; /* as last drawn */
	int columns;
};

static struct line *line_at(struct pane *pane, uint64_t number)
{
	return &pane->lines[number % PANE_LINES];
}

struct pane *pane_create(void)
{
	return xcalloc(1, sizeof(struct pane));
}

void pane_destroy(struct pane *pane)
{
	for (size_t i = 0; pane && i < PANE_LINES; i++)
		free(pane->lines[i].cells);
	free(pane);
}

static void end_line(struct pane *pane)
{
	line_at(pane, ++pane->last)->length = 0;
	if (pane->last - pane->first == PANE_LINES)
		pane->first++;
	if (pane->bottom.line < pane->first)
		pane->bottom = (struct place){ .line = pane->first };
}

static void add_code(struct pane *pane, enum style style, uint32_t code)
{
	struct line *line;

	if (code == '\r')
		return;
	if (code == '\n' || line_at(pane, pane->last)->length == PANE_LINE_LENGTH)
		end_line(pane);
	if (code == '\n')
		return;

	line = line_at(pane, pane->last);
	if (line->length % GROWTH == 0)
		line->cells =
			xreallocarray(line->cells, line->length + GROWTH, sizeof(struct cell));
	line->cells[line->length++] = (struct cell){ code == '\t' ? ' ' : code, style };
}

/* A byte above ASCII waits in a cell of its own, until its character is whole. */
void pane_add_byte(struct pane *pane, enum style style, char byte)
{
	char bytes[UTF8_MAX_SIZE + 1] = "";
	struct line *line;
	uint32_t code;

	add_code(pane, style, (uint8_t)byte < 0x80 ? byte : LOOSE_BYTE | (uint8_t)byte);
	line = line_at(pane, pane->last);
	for (int size = 1; size <= MIN(line->length, UTF8_MAX_SIZE); size++) {
		code = line->cells[line->length - size].code;
		if (code < LOOSE_BYTE)
			return;
		memmove(bytes + 1, bytes, UTF8_MAX_SIZE - 1);
		bytes[0] = (char)code;
		if (utf8_next(bytes, &code) == (size_t)size) {
			line->length -= size;
			add_code(pane, style, code);
			return;
		}
	}
}

void pane_fresh_line(struct pane *pane)
{
	if (line_at(pane, pane->last)->length)
		end_line(pane);
}

void pane_line(struct pane *pane, enum style style, const char *format, ...)
{
	char *text;
	va_list ap;

	va_start(ap, format);
	if (vasprintf(&text, format, ap) < 0)
		text = NULL;
	va_end(ap);

	pane_fresh_line(pane);
	for (const char *rest = xcheck(text); *rest;)
		add_code(pane, style, unicode_take(&rest));
	end_line(pane);
	free(text);
}

void pane_rub_out(struct pane *pane, enum style style)
{
	struct line *line = line_at(pane, pane->last);

	if (line->length && line->cells[line->length - 1].style == style)
		line->length--;
}

/* Where the row that begins at @place ends: after the last space that fits, if any does. */
static int row_end(struct pane *pane, struct place place)
{
	const struct line *line = line_at(pane, place.line);
	int after_space = 0, column = 0;

	for (int i = place.start; i < line->length; i++) {
		if (line->cells[i].code == ' ' && column > pane->columns / 2)
			after_space = i + 1;
		column += draw_width(line->cells[i].code);
		if (column > pane->columns && i > place.start)
			return after_space ? after_space : i;
	}
	return line->length;
}

/* The row of a line that holds cell @index, or else its last row. */
static struct place row_holding(struct pane *pane, uint64_t line, int index)
{
	struct place place = { .line = line };

	for (;;) {
		int end = row_end(pane, place);

		if (end > index || end == line_at(pane, line)->length)
			return place;
		place.start = end;
	}
}

static struct place last_row(struct pane *pane)
{
	bool blank = !line_at(pane, pane->last)->length && pane->last > pane->first;

	return row_holding(pane, pane->last - blank, PANE_LINE_LENGTH);
}

/* These two move by up to @rows, and return how far they got. */
static int move_up(struct pane *pane, struct place *place, int rows)
{
	for (int moved = 0; moved < rows; moved++) {
		if (place->start)
			*place = row_holding(pane, place->line, place->start - 1);
		else if (place->line > pane->first)
			*place = row_holding(pane, place->line - 1, PANE_LINE_LENGTH);
		else
			return moved;
	}
	return rows;
}

static int move_down(struct pane *pane, struct place *place, int rows)
{
	uint64_t last = last_row(pane).line;

	for (int moved = 0; moved < rows; moved++) {
		int end = row_end(pane, *place);

		if (end < line_at(pane, place->line)->length)
			place->start = end;
		else if (place->line < last)
			*place = (struct place){ .line = place->line + 1 };
		else
			return moved;
	}
	return rows;
}

static struct place top_row(struct pane *pane)
{
	struct place place = pane->held ? row_holding(pane, pane->bottom.line, pane->bottom.start) :
					  last_row(pane);

	move_up(pane, &place, pane->rows - 1);
	return place;
}

void pane_scroll(struct pane *pane, int pages)
{
	pane_scroll_rows(pane, pages * MAX(pane->rows - 2, 1));
}

void pane_scroll_rows(struct pane *pane, int rows)
{
	struct place place;

	if (!pane->rows)
		return;
	place = top_row(pane);
	if (rows > 0)
		move_up(pane, &place, rows);
	else
		move_down(pane, &place, -rows);
	move_down(pane, &place, pane->rows - 1);
	pane->bottom = place;
	pane->held = move_down(pane, &place, 1);
}

void pane_draw(struct pane *pane, struct area area)
{
	static const char reminder[] = " more below: PgDn ";
	struct place place;

	if (!area.rows || !area.columns)
		return;
	pane->rows = area.rows;
	pane->columns = area.columns;
	place = top_row(pane);
	for (int row = 0; row < area.rows; row++) {
		const struct cell *cells = line_at(pane, place.line)->cells;
		int end = row_end(pane, place);

		for (int i = place.start, column = 0; i < end; i++)
			column = draw_char(area, row, column, cells[i].style, cells[i].code);
		if (!move_down(pane, &place, 1))
			break;
	}
	if (pane->held)
		draw_text(area, area.rows - 1, area.columns - (int)sizeof(reminder), STYLE_BAR,
			  "%s", reminder);
}
