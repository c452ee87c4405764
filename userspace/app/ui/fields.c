// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/fields.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define GAP "  "
#define GAP_COLUMNS 2

void fields_add(struct fields *fields, enum field_rank rank, const char *format, ...)
{
	struct field field = { rank };
	va_list ap;

	va_start(ap, format);
	vsnprintf(field.text, sizeof(field.text), format, ap);
	va_end(ap);
	if (*field.text && fields->count < MAX_FIELDS)
		fields->list[fields->count++] = field;
}

void fields_split(struct fields *fields, enum field_rank rank, const char *text)
{
	for (const char *gap; (gap = strstr(text, GAP)); text = gap + strspn(gap, " "))
		fields_add(fields, rank, "%.*s", (int)(gap - text), text);
	fields_add(fields, rank, "%s", text);
}

/* A bit for each field that has room. */
static unsigned int choose(const struct fields *fields, int columns)
{
	unsigned int chosen = 0;

	for (enum field_rank rank = 0; rank < FIELD_RANKS; rank++) {
		for (size_t i = 0; i < fields->count; i++) {
			int width = draw_text_width(fields->list[i].text);

			if (fields->list[i].rank != rank || width > columns)
				continue;
			chosen |= 1U << i;
			columns -= width + GAP_COLUMNS;
		}
	}
	return chosen;
}

int fields_draw(const struct fields *fields, struct area area, int column, enum style style)
{
	unsigned int chosen = choose(fields, area.columns - column);
	const char *gap = "";

	if (fields->count && !chosen)
		return draw_shortened(area, 0, column, style, fields->list[0].text);
	for (size_t i = 0; i < fields->count; i++) {
		if (!(chosen >> i & 1))
			continue;
		column = draw_text(area, 0, column, style, "%s%s", gap, fields->list[i].text);
		gap = GAP;
	}
	return column;
}

int fields_draw_status(const struct fields *fields, struct area area)
{
	area = area_take_top(&area, 1);
	draw_fill(area, STYLE_BAR, ' ');
	return fields_draw(fields, area, 1, STYLE_BAR);
}
