// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/draw.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"
#include "ui/keys.h"

#define MAX_TEXT 1024 /* bytes in one call */
#define BLANK_BRAILLE 0x2800
#define LOWEST_EIGHTH_BLOCK 0x2581
#define STRONG_HEAT 0.6
#define ELLIPSIS "..."

struct area area_take_top(struct area *area, int rows)
{
	struct area strip = *area;

	strip.rows = CLAMP(rows, 0, area->rows);
	area->top += strip.rows;
	area->rows -= strip.rows;
	return strip;
}

struct area area_take_bottom(struct area *area, int rows)
{
	struct area strip = *area;

	*area = area_take_top(&strip, area->rows - rows);
	return strip;
}

struct area area_take_left(struct area *area, int columns)
{
	struct area strip = *area;

	strip.columns = CLAMP(columns, 0, area->columns);
	area->left += strip.columns;
	area->columns -= strip.columns;
	return strip;
}

struct area area_take_right(struct area *area, int columns)
{
	struct area strip = *area;

	*area = area_take_left(&strip, area->columns - columns);
	return strip;
}

static bool inside(struct area area, int row, int column)
{
	return row >= 0 && row < area.rows && column >= 0 && column < area.columns;
}

bool area_holds(struct area area, int row, int column)
{
	return inside(area, row - area.top, column - area.left);
}

static uint32_t nearest_ascii(uint32_t code)
{
	static const struct {
		uint32_t code;
		char ascii;
	} shapes[] = {
		{ U'─', '-' }, { U'│', '|' }, { U'┼', '+' }, { U'█', '#' }, { U'▄', '.' },
		{ U'·', '.' }, { U'•', '*' }, { U'°', 'o' }, { U'■', '#' },
	};
	char utf8[UTF8_MAX_SIZE + 1];
	size_t changed = 0;
	char *ascii;

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		if (shapes[i].code == code)
			return shapes[i].ascii;

	unicode_put(code, utf8);
	ascii = xcheck(text_to_ascii(utf8, &changed));
	code = key_is_text(ascii[0]) ? ascii[0] : '?';
	free(ascii);
	return code;
}

int draw_width(uint32_t code)
{
	return display_repertoire() == REPERTOIRE_UNICODE && wcwidth((wchar_t)code) == 2 ? 2 : 1;
}

int draw_text_width(const char *text)
{
	int width = 0;

	while (*text)
		width += draw_width(unicode_take(&text));
	return width;
}

static uint32_t printable(uint32_t code)
{
	if (!key_is_text((int)code) || text_is_unsafe(code))
		return '?';
	if (code < 0x80)
		return code;
	if (display_repertoire() == REPERTOIRE_ASCII)
		return nearest_ascii(code);
	return wcwidth((wchar_t)code) == draw_width(code) ? code : '?';
}

int draw_char(struct area area, int row, int column, enum style style, uint32_t code)
{
	int next = column + draw_width(code);

	if (inside(area, row, column) && inside(area, row, next - 1))
		display_put(area.top + row, area.left + column, style, printable(code));
	return next;
}

int draw_text(struct area area, int row, int column, enum style style, const char *format, ...)
{
	char text[MAX_TEXT];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	for (const char *rest = text; *rest;)
		column = draw_char(area, row, column, style, unicode_take(&rest));
	return column;
}

/* The bytes of @text that fit: up to a space, unless that would waste half the room. */
static int fitting(const char *text, int columns)
{
	const char *rest = text, *space = NULL;

	for (int width = 0; *rest;) {
		const char *here = rest;

		if (*here == ' ' && width > columns / 2)
			space = here;
		width += draw_width(unicode_take(&rest));
		if (width > columns && here > text)
			return (int)((space ? space : here) - text);
	}
	return (int)(rest - text);
}

int draw_shortened(struct area area, int row, int column, enum style style, const char *text)
{
	int room = area.columns - column - (int)strlen(ELLIPSIS);

	if (column + draw_text_width(text) <= area.columns)
		return draw_text(area, row, column, style, "%s", text);
	if (room <= 0)
		return column;
	return draw_text(area, row, column, style, "%.*s" ELLIPSIS, fitting(text, room), text);
}

static const char *next_row(const char *text, int columns)
{
	text += fitting(text, columns);
	return text + strspn(text, " ");
}

void draw_wrapped(struct area area, enum style style, const char *text)
{
	for (int row = 0; row < area.rows - 1; row++, text = next_row(text, area.columns))
		draw_text(area, row, 0, style, "%.*s", fitting(text, area.columns), text);
	draw_shortened(area, area.rows - 1, 0, style, text);
}

int draw_wrapped_rows(const char *text, int columns)
{
	int rows = 1;

	while (*(text = next_row(text, columns)))
		rows++;
	return rows;
}

void draw_fill(struct area area, enum style style, uint32_t code)
{
	for (int row = 0; row < area.rows; row++)
		for (int column = 0; column < area.columns; column++)
			draw_char(area, row, column, style, code);
}

void draw_rule(struct area area, const char *title)
{
	area = area_take_top(&area, 1);
	draw_fill(area, STYLE_FAINT, U'─');
	if (!*title)
		return;
	draw_char(area, 0, 1, STYLE_FAINT, ' ');
	draw_char(area, 0, draw_shortened(area, 0, 2, STYLE_FAINT, title), STYLE_FAINT, ' ');
}

/* Which of @steps equal parts of 0 to 1 holds @value. */
static int step_of(double value, int steps)
{
	return value > 0 ? (int)fmin(value * steps, steps - 1) : 0;
}

void draw_meter(struct area area, enum style style, double fill)
{
	area = area_take_top(&area, 1);
	draw_fill(area_take_left(&area, step_of(fill, area.columns + 1)), style, U'■');
	draw_fill(area, STYLE_FAINT, U'·');
}

void draw_column_top(struct area area, int row, int column, enum style style, double fill)
{
	static const uint32_t halves[] = { ' ', U'▄', U'█' };
	int eighths = step_of(fill, 9);

	if (eighths && display_repertoire() == REPERTOIRE_UNICODE)
		draw_char(area, row, column, style, LOWEST_EIGHTH_BLOCK + eighths - 1);
	else
		draw_char(area, row, column, style, halves[step_of(fill, ARRAY_SIZE(halves))]);
}

static uint32_t shade(double density)
{
	static const uint32_t blocks[] = { ' ', U'░', U'▒', U'▓', U'█' };
	static const uint32_t marks[] = { ' ', '.', ':', '+', '*', '#', '@' };

	if (display_repertoire() == REPERTOIRE_ASCII)
		return marks[step_of(density, ARRAY_SIZE(marks))];
	return blocks[step_of(density, ARRAY_SIZE(blocks))];
}

/* With no colour a cell has either halves or shades: a strong signal gets the halves. */
static uint32_t plain_heat(double upper, double lower)
{
	if (display_repertoire() == REPERTOIRE_ASCII || fmax(upper, lower) < STRONG_HEAT)
		return shade(fmax(upper, lower));
	return fmin(upper, lower) >= STRONG_HEAT ? U'█' : upper > lower ? U'▀' : U'▄';
}

void draw_heat(struct area area, int row, int column, double upper, double lower)
{
	if (inside(area, row, column) &&
	    !display_put_heats(area.top + row, area.left + column, step_of(upper, HEAT_LEVELS),
			       step_of(lower, HEAT_LEVELS)))
		draw_char(area, row, column, STYLE_PLAIN, plain_heat(upper, lower));
}

void draw_pixels(struct area area, int row, int column, uint8_t upper, uint8_t lower)
{
	if (inside(area, row, column) &&
	    !display_put_greys(area.top + row, area.left + column, upper, lower))
		draw_char(area, row, column, STYLE_PLAIN,
			  shade((upper + lower) / (2.0 * UINT8_MAX)));
}

void draw_dots(struct area area, int row, int column, enum style style, uint8_t dots)
{
	static const uint8_t braille_bits[] = { 0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80 };
	static const uint32_t blocks[] = { ' ', U'▀', U'▄', U'█' };
	static const uint32_t marks[] = { ' ', '\'', '.', ':' };
	enum repertoire repertoire = display_repertoire();
	int halves = (dots & 0x0f ? 1 : 0) + (dots & 0xf0 ? 2 : 0);
	uint32_t code = BLANK_BRAILLE;

	for (size_t i = 0; i < ARRAY_SIZE(braille_bits); i++)
		if (dots >> i & 1)
			code |= braille_bits[i];
	if (!dots || repertoire != REPERTOIRE_UNICODE)
		code = repertoire == REPERTOIRE_ASCII ? marks[halves] : blocks[halves];
	draw_char(area, row, column, style, code);
}

void draw_cursor(struct area area, int row, int column)
{
	if (inside(area, row, column))
		display_show_cursor(area.top + row, area.left + column);
}
