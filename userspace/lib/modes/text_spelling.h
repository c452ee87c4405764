/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text in the characters that a mode has, with its numbers and callsigns unharmed. */
#ifndef FXB_MODES_TEXT_SPELLING_H
#define FXB_MODES_TEXT_SPELLING_H

#include "modes/setup.h"

/* What has been changed, for a warning. All zero is nothing. */
struct respelling {
	size_t count; /* of characters */
	char list[400]; /* each kind once, while there is room: "ß as ss, U+200B left out" */
};

/* With the mode's name, the count and the list. */
#define RESPELLING_NEWS "%s cannot send %zu of the characters; the nearest were sent instead: %s"

/*
 * The nearest that the mode can send to @utf8: "ß" gives "ss", "WØAW" gives "W0AW",
 * and in Baudot "100%" gives "100 PCT". The caller frees it. NULL without memory.
 */
char *text_spell(const struct setup *setup, const char *utf8, struct respelling *changes);

/* The same for text that is being typed: it follows @before, already spelt, and may go on. */
char *text_spell_more(const struct setup *setup, const char *before, const char *utf8,
		      struct respelling *changes);

#endif
