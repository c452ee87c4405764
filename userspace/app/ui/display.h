/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The terminal itself, for screen.c and draw.c. Only this and keyboard.c know curses. */
#ifndef FXB_UI_DISPLAY_H
#define FXB_UI_DISPLAY_H

#include <stdint.h>

#include "base/error.h"

#define HEAT_LEVELS 12

/* Each is distinct enough without colour. */
enum style {
	STYLE_PLAIN, /* received text */
	STYLE_FAINT, /* labels, rules, scales */
	STYLE_STRONG,
	STYLE_SENT,
	STYLE_NOTICE, /* the program's own words */
	STYLE_GOOD,
	STYLE_WARNING,
	STYLE_ALERT, /* transmitting, clipping */
	STYLE_BAR, /* title and status lines */
};

struct display;

/* Part of the screen. Rows and columns in the calls below count from its corner. */
struct area {
	const struct display *display;
	int top;
	int left;
	int rows;
	int columns;
};

enum repertoire {
	REPERTOIRE_ASCII,
	REPERTOIRE_CONSOLE, /* Unicode, but only the blocks that console fonts have */
	REPERTOIRE_UNICODE,
};

struct display *display_open(struct error *err);
void display_close(struct display *display);

int display_keyboard_fd(const struct display *display);
enum repertoire display_repertoire(const struct display *display);

/* A redraw lies between these two. The first blanks the screen and returns all of it. */
struct area display_begin(const struct display *display);
void display_end(void);

/* Makes the next redraw send everything again. */
void display_forget(void);

/* Gives the terminal back to the shell until the next redraw. */
void display_leave(void);

/* Rows and columns count from the screen's corner. @code must be printable. */
void display_put(const struct display *display, int row, int column, enum style style,
		 uint32_t code);
void display_show_cursor(int row, int column);

/* These return false if the terminal lacks the colours. */
bool display_put_heat(const struct display *display, int row, int column, int level);
bool display_put_greys(const struct display *display, int row, int column, uint8_t upper,
		       uint8_t lower);

#endif
