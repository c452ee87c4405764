/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A key is a Unicode character, CONTROL() of a capital, or one of these. */
#ifndef FXB_UI_KEYS_H
#define FXB_UI_KEYS_H

#include <stdbool.h>

#include "ui/mouse.h"

#define CONTROL(letter) ((letter)&0x1f)
#define FUNCTION_KEYS 12

enum key {
	KEY_NOTHING = -1,
	KEY_TAB = '\t',
	KEY_RETURN = '\n',
	KEY_ESCAPE = 0x1b,
	KEY_RUB_OUT = 0x7f,

	KEY_ARROW_UP = 0x110000, /* past the last character */
	KEY_ARROW_DOWN,
	KEY_ARROW_LEFT,
	KEY_ARROW_RIGHT,
	KEY_FAR_LEFT, /* the arrow with Ctrl, Shift or Alt */
	KEY_FAR_RIGHT,
	KEY_PAGE_UP,
	KEY_PAGE_DOWN,
	KEY_LINE_START,
	KEY_LINE_END,
	KEY_DELETE,
	KEY_POINTER, /* the mouse */
	KEY_OTHER, /* one that we have no use for, or a resize */
	KEY_FUNCTION_1, /* and so on, to F12 */
};

static inline bool key_is_text(int key)
{
	return (key >= ' ' && key < KEY_RUB_OUT) || (key >= 0xa0 && key < KEY_ARROW_UP);
}

/* 1 to FUNCTION_KEYS, or 0 for any other key. */
static inline int key_function_number(int key)
{
	return key >= KEY_FUNCTION_1 ? key - KEY_FUNCTION_1 + 1 : 0;
}

/* For screen.c, once the display is open. The second gives KEY_NOTHING if none is waiting. */
void keyboard_start(void);
int keyboard_read(struct mouse *mouse);

#endif
