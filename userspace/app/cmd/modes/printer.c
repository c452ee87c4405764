// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/modes/printer.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

static bool is_continuation(char c)
{
	return (c & 0xc0) == 0x80;
}

static void print_held_as_bytes(struct text_printer *printer)
{
	for (size_t i = 0; i < printer->held_count; i++)
		printf("<0x%02x>", (unsigned char)printer->held[i]);
	printer->held_count = 0;
}

static void hold(struct text_printer *printer, char c)
{
	char safe[sizeof(printer->held)];
	uint32_t code;

	printer->held[printer->held_count++] = c;
	printer->held[printer->held_count] = '\0';
	memcpy(safe, printer->held, sizeof(safe));
	text_make_safe(safe);

	if (utf8_next(printer->held, &code) && !strcmp(safe, printer->held)) {
		fputs(safe, stdout);
		printer->held_count = 0;
	} else if (printer->held_count == sizeof(printer->held) - 1) {
		print_held_as_bytes(printer);
	}
}

void text_printer_put(struct text_printer *printer, char c)
{
	if (!is_continuation(c))
		print_held_as_bytes(printer);
	if (!isascii(c))
		hold(printer, c);
	else if (isprint(c) || c == '\n' || c == '\t')
		putchar(c);
	else
		printf("<0x%02x>", c);
	printer->mid_line = c != '\n';
}

void text_printer_end_line(struct text_printer *printer)
{
	if (printer->mid_line)
		text_printer_put(printer, '\n');
}
