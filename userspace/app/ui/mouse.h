/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The mouse, as terminals report it: in xterm's SGR form, or in the X10 form before it. */
#ifndef FXB_UI_MOUSE_H
#define FXB_UI_MOUSE_H

#include <stdbool.h>

#define MOUSE_REPORTS_ON "\033[?1000h\033[?1006h"
#define MOUSE_REPORTS_OFF "\033[?1006l\033[?1000l"
#define MOUSE_X10_BYTES 3 /* after its "M" */
#define MOUSE_FARTHEST 9999 /* row or column */

enum mouse_action {
	MOUSE_CLICK, /* the left button has gone down */
	MOUSE_WHEEL_UP,
	MOUSE_WHEEL_DOWN,
};

struct mouse {
	enum mouse_action action;
	int row; /* from the screen's corner */
	int column;
};

/* @text is what followed ESC [. False unless it is one of those actions. */
bool mouse_parse(const char *text, struct mouse *mouse);

#endif
