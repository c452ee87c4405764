/* SPDX-License-Identifier: GPL-2.0-or-later */
/* International Morse. A code is a one, then a bit for each element: 1 for a dash. */
#ifndef FXB_MODES_MORSE_ALPHABET_H
#define FXB_MODES_MORSE_ALPHABET_H

#include <stdbool.h>

#define MORSE_SLOWEST_WPM 5
#define MORSE_FASTEST_WPM 60

#define MORSE_EMPTY 1
#define MORSE_CODES 1024 /* nine elements */
#define MORSE_DOT_RUN 0x100 /* eight dots: an error, or the opening of coherent CW */

/* Dots and dashes, for either case. NULL if there are none. */
const char *morse_elements(char c);

/* A character, a signal such as "<SK>", or NULL. */
const char *morse_text(unsigned int code);

/* More dots than any character has. */
static inline bool morse_is_dot_run(unsigned int code)
{
	return code == MORSE_DOT_RUN || code == MORSE_DOT_RUN >> 1 || code == MORSE_DOT_RUN >> 2;
}

#endif
