/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Received bytes, one at a time, as safe UTF-8. Any other byte is shown as <0x1b>. */
#ifndef FXB_BASE_ESCAPE_H
#define FXB_BASE_ESCAPE_H

#include <stdbool.h>
#include <stddef.h>

/* All zero is the initial state. */
struct escaper {
	char held[5]; /* part of a UTF-8 character */
	size_t held_count;
	bool mid_line;
};

struct escaped {
	char text[5 * sizeof("<0x00>")]; /* empty while a character is incomplete */
};

struct escaped escape(struct escaper *escaper, char c);

/* Ends the line, if one has begun. */
struct escaped escape_line_end(struct escaper *escaper);

#endif
