/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Drawing on whatever terminal there is. Everything is clipped to its area, and
 * no control character gets through. What the terminal cannot show becomes its
 * nearest ASCII, and a character of no width becomes "?".
 */
#ifndef FXB_UI_DRAW_H
#define FXB_UI_DRAW_H

#include "ui/display.h"

/* These cut a strip off @area, as much of it as there is, and return the strip. */
struct area area_take_top(struct area *area, int rows);
struct area area_take_bottom(struct area *area, int rows);
struct area area_take_left(struct area *area, int columns);
struct area area_take_right(struct area *area, int columns);

/* Is that cell of the screen within @area? */
bool area_holds(struct area area, int row, int column);

/* In columns: 2 for CJK and emoji where the terminal has them, and else 1. */
int draw_width(uint32_t code);
int draw_text_width(const char *text);

/* These return the column after what they drew. The text is UTF-8. */
int draw_char(struct area area, int row, int column, enum style style, uint32_t code);
int draw_text(struct area area, int row, int column, enum style style, const char *format, ...)
	PRINTF_LIKE(5, 6);

/* What does not fit the row gives way to "...", after a word if it can. */
int draw_shortened(struct area area, int row, int column, enum style style, const char *text);

/* Wraps at words, and shortens the last row. The second says how many rows all of it takes. */
void draw_wrapped(struct area area, enum style style, const char *text);
int draw_wrapped_rows(const char *text, int columns);

void draw_fill(struct area area, enum style style, uint32_t code);

/* A rule across the first row, with @title (which may be empty) set into it. */
void draw_rule(struct area area, const char *title);

/* A level meter across the first row, filled from 0 to 1. It does not touch the next row's. */
void draw_meter(struct area area, enum style style, double fill);

/* A cell filled from the bottom, from 0 to 1, for bar charts. */
void draw_column_top(struct area area, int row, int column, enum style style, double fill);

/* Two points of a waterfall, one above the other, from 0 (cold) to 1. */
void draw_heat(struct area area, int row, int column, double upper, double lower);

/* Two pixels of a picture, one above the other, from 0 (black) to 255. */
void draw_pixels(struct area area, int row, int column, uint8_t upper, uint8_t lower);

/* A cell as dots, two across and four down. Bit 2 * y + x of @dots sets one. */
#define DOTS_ACROSS 2
#define DOTS_DOWN 4
void draw_dots(struct area area, int row, int column, enum style style, uint8_t dots);

/* Shows the cursor there. It is hidden unless each redraw asks for it. */
void draw_cursor(struct area area, int row, int column);

#endif
