/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Received bytes on standard output, as safe UTF-8. Any other byte is shown as <0x1b>. */
#ifndef FXB_CMD_MODES_PRINTER_H
#define FXB_CMD_MODES_PRINTER_H

#include <stdbool.h>
#include <stddef.h>

/* All zero is the initial state. */
struct text_printer {
	char held[5]; /* part of a UTF-8 character */
	size_t held_count;
	bool mid_line;
};

void text_printer_put(struct text_printer *printer, char c);

/* Ends the line, if one has begun. */
void text_printer_end_line(struct text_printer *printer);

#endif
