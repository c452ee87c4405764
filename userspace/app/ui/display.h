/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The terminal itself, for screen.c and draw.c. Only this and keys.c know curses. */
#ifndef FXB_UI_DISPLAY_H
#define FXB_UI_DISPLAY_H

#include <stdbool.h>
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

/* Part of the screen. Rows and columns in the calls below count from its corner. */
struct area {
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

/* Call display_close() even if it fails. */
int display_open(struct error *err);
void display_close(void);

int display_keyboard_fd(void);
enum repertoire display_repertoire(void);

/* A redraw lies between these two. The first blanks the screen and returns all of it. */
struct area display_begin(void);
void display_end(void);

/* Makes the next redraw send everything again. */
void display_forget(void);

/* Has the terminal report the mouse, if it can. Selecting text then takes Shift. */
void display_want_mouse(bool wanted);

/* Does Ctrl-C raise SIGINT, as it does in a shell? At first it is only a key. */
void display_let_keys_signal(bool wanted);

/* Gives the terminal back to the shell until the next redraw. */
void display_leave(void);

/* Rows and columns count from the screen's corner. @code must be printable. */
void display_put(int row, int column, enum style style, uint32_t code);
void display_show_cursor(int row, int column);

/* These return false if the terminal lacks the colours. */
bool display_put_heats(int row, int column, int upper, int lower);
bool display_put_greys(int row, int column, uint8_t upper, uint8_t lower);

#endif
