/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The cells of one line of a spreadsheet, and the numbers in them. */
#ifndef FXB_MODES_DOPPLER_CELLS_H
#define FXB_MODES_DOPPLER_CELLS_H

#include <stdbool.h>
#include <stddef.h>

#define MAX_CELLS 64

struct cells {
	char *text[MAX_CELLS];
	size_t count; /* up to the last that is not empty */
};

/* Tab, semicolon, bar, comma or space: the first of them that @line has outside quotes. */
char cells_separator(const char *line);

/* Cuts @line up in place. Cells beyond MAX_CELLS are dropped. */
struct cells cells_split(char *line, char separator);

/* Empty beyond the last. */
const char *cell_at(const struct cells *cells, size_t column);

struct number {
	double value;
	double unit_hz; /* from a suffix such as "kHz", or 0 */
	char decimal_mark; /* if it shows which the file uses */
	char doubtful_mark; /* as in "1,234", which has been read as a decimal */
};

bool number_parse(const char *text, struct number *number);

bool is_number(const char *cell);

/* The unit of frequency that @text names, or 0. */
double unit_hz_in(const char *text);

#endif
