// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/keys.h"

#include <curses.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/util.h"

/* Esc stops the transmitter, so it must not wait long to see if a sequence follows. */
#define ESCAPE_WAIT_MS 50
#define SEQUENCE_SIZE 32 /* a longer one is passed over */

static const struct {
	int curses;
	int ours;
} names[] = {
	{ '\r', KEY_RETURN },	       { KEY_ENTER, KEY_RETURN },
	{ '\b', KEY_RUB_OUT },	       { KEY_BACKSPACE, KEY_RUB_OUT },
	{ KEY_UP, KEY_ARROW_UP },      { KEY_DOWN, KEY_ARROW_DOWN },
	{ KEY_LEFT, KEY_ARROW_LEFT },  { KEY_RIGHT, KEY_ARROW_RIGHT },
	{ KEY_PPAGE, KEY_PAGE_UP },    { KEY_NPAGE, KEY_PAGE_DOWN },
	{ KEY_HOME, KEY_LINE_START },  { KEY_FIND, KEY_LINE_START },
	{ KEY_END, KEY_LINE_END },     { KEY_SELECT, KEY_LINE_END },
	{ KEY_DC, KEY_DELETE },	       { KEY_SLEFT, KEY_FAR_LEFT },
	{ KEY_SRIGHT, KEY_FAR_RIGHT },
};

/* What today's terminals send, even when TERM names one that had no such keys. */
static const struct {
	const char *sequence;
	int curses;
} usual_sequences[] = {
	{ "\033[1~", KEY_HOME },   { "\033[3~", KEY_DC },     { "\033[4~", KEY_END },
	{ "\033[5~", KEY_PPAGE },  { "\033[6~", KEY_NPAGE },  { "\033[A", KEY_UP },
	{ "\033[B", KEY_DOWN },	   { "\033[C", KEY_RIGHT },   { "\033[D", KEY_LEFT },
	{ "\033OP", KEY_F(1) },	   { "\033OQ", KEY_F(2) },    { "\033OR", KEY_F(3) },
	{ "\033OS", KEY_F(4) },	   { "\033[11~", KEY_F(1) },  { "\033[12~", KEY_F(2) },
	{ "\033[13~", KEY_F(3) },  { "\033[14~", KEY_F(4) },  { "\033[15~", KEY_F(5) },
	{ "\033[17~", KEY_F(6) },  { "\033[18~", KEY_F(7) },  { "\033[19~", KEY_F(8) },
	{ "\033[20~", KEY_F(9) },  { "\033[21~", KEY_F(10) }, { "\033[23~", KEY_F(11) },
	{ "\033[24~", KEY_F(12) },
};

void keyboard_start(void)
{
	static const char *const far_arrows[][2] = { { "\033[1;2D", "\033[1;2C" },
						     { "\033[1;3D", "\033[1;3C" },
						     { "\033[1;5D", "\033[1;5C" } };

	keypad(stdscr, true);
	keyok(KEY_MOUSE, false);
	nodelay(stdscr, true);
	if (!getenv("ESCDELAY"))
		set_escdelay(ESCAPE_WAIT_MS);
	for (size_t i = 0; i < ARRAY_SIZE(usual_sequences); i++)
		if (!key_defined(usual_sequences[i].sequence))
			define_key(usual_sequences[i].sequence, usual_sequences[i].curses);
	for (size_t i = 0; i < ARRAY_SIZE(far_arrows); i++) {
		define_key(far_arrows[i][0], KEY_SLEFT);
		define_key(far_arrows[i][1], KEY_SRIGHT);
	}
}

/* What follows ESC [. It waits, since over a network the end may come later than the start. */
static void read_sequence(char sequence[SEQUENCE_SIZE])
{
	size_t size = 0;
	int next;

	timeout(ESCAPE_WAIT_MS);
	do {
		next = getch();
		if (next != ERR && size < SEQUENCE_SIZE - 1)
			sequence[size++] = (char)next;
	} while (next >= ' ' && next < '@');
	if (*sequence == 'M')
		while (size <= MOUSE_X10_BYTES && (next = getch()) != ERR)
			sequence[size++] = (char)next;
	nodelay(stdscr, true);
}

/* An unknown key's sequence must neither stop the transmitter nor be typed. */
static int after_escape(struct mouse *mouse)
{
	char sequence[SEQUENCE_SIZE] = "";
	int next = getch();

	if (next != '[') {
		if (next != ERR)
			ungetch(next);
		return KEY_ESCAPE;
	}
	read_sequence(sequence);
	return mouse_parse(sequence, mouse) ? KEY_POINTER : KEY_OTHER;
}

/* Whatever the locale claims, what is not UTF-8 is taken as Latin-1. */
static int read_character(int first)
{
	char bytes[UTF8_MAX_SIZE + 1] = { (char)first };
	uint32_t code;

	for (size_t size = 1; size < UTF8_MAX_SIZE; size++) {
		int next = getch();

		if (next < 0x80 || next > 0xbf) {
			if (next != ERR)
				ungetch(next);
			break;
		}
		bytes[size] = (char)next;
		if (utf8_next(bytes, &code))
			return (int)code;
	}
	return first;
}

int keyboard_read(struct mouse *mouse)
{
	int key = getch();

	if (key == ERR)
		return KEY_NOTHING;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (key == names[i].curses)
			return names[i].ours;
	if (key >= KEY_F(1) && key <= KEY_F(FUNCTION_KEYS))
		return KEY_FUNCTION_1 + key - KEY_F(1);
	if (key >= KEY_MIN)
		return KEY_OTHER;
	if (key == KEY_ESCAPE)
		return after_escape(mouse);
	return key < 0x80 ? key : read_character(key);
}
