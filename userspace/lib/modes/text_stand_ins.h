/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What to send for a character that a mode lacks. It can depend on the text about it. */
#ifndef FXB_MODES_TEXT_STAND_INS_H
#define FXB_MODES_TEXT_STAND_INS_H

#include <stdbool.h>

#define STAND_IN_SIZE 24

/* A character in a UTF-8 string. */
struct text_place {
	const char *start;
	const char *at;
	bool unfinished; /* more may follow the end of the string */
};

/* For @c, which is or stands for the character at @place. It may be empty. */
const char *stand_in_for_ascii(char c, const struct text_place *place);

/* For a character beyond ASCII. Returns whether it is a sign, and not part of a word or number. */
bool stand_in_for_other(const struct text_place *place, char ascii[STAND_IN_SIZE]);

/* Is it one of the brackets of a Morse prosign, such as <SK>? */
bool place_is_prosign_mark(const struct text_place *place);

/* Does it take no room, so that the digits to either side of it read as one number? */
bool place_is_unseen(const struct text_place *place);

#endif
