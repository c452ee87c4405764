// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Curses can read the mouse too, but only in the one form that terminfo names,
 * and for tmux that is X10's, which ends at column 223.
 */
#include "ui/mouse.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define X10_ZERO ' '
#define MODIFIER_BITS 0x1c /* Shift, Alt and Ctrl */
#define LEFT_BUTTON 0
#define WHEEL_UP 64
#define WHEEL_DOWN 65

/* Both forms count from 1. */
struct report {
	long button, column, row;
};

/* -1 unless it is digits and then @end. */
static long take_number(const char **text, char end)
{
	const char *start = *text;
	size_t digits = strspn(start, "0123456789");

	if (!digits || start[digits] != end)
		return -1;
	*text += digits + 1;
	return strtol(start, NULL, 10);
}

static struct report read_report(const char *text)
{
	const uint8_t *bytes = (const uint8_t *)text;
	struct report report = { -1 };

	if (*text == 'M' && strlen(text) == 1 + MOUSE_X10_BYTES)
		return (struct report){ bytes[1] - X10_ZERO, bytes[2] - X10_ZERO,
					bytes[3] - X10_ZERO };
	if (*text++ == '<') {
		report.button = take_number(&text, ';');
		report.column = take_number(&text, ';');
		report.row = take_number(&text, 'M'); /* "m" is a release */
	}
	return report;
}

bool mouse_parse(const char *text, struct mouse *mouse)
{
	struct report report = read_report(text);
	long button = report.button & ~MODIFIER_BITS;

	if (report.row < 1 || report.row > MOUSE_FARTHEST || report.column < 1 ||
	    report.column > MOUSE_FARTHEST)
		return false;
	*mouse = (struct mouse){ MOUSE_CLICK, (int)report.row - 1, (int)report.column - 1 };
	if (button == WHEEL_UP || button == WHEEL_DOWN)
		mouse->action = button == WHEEL_UP ? MOUSE_WHEEL_UP : MOUSE_WHEEL_DOWN;
	return button == LEFT_BUTTON || mouse->action != MOUSE_CLICK;
}
