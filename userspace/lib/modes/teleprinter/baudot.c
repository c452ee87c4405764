// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/baudot.h"

#include <ctype.h>
#include <string.h>

enum column {
	LETTER,
	ITA2,
	US,
	W5SMM,
	W5SMM_ESCAPED,
	COLUMNS,
};

/* clang-format off */
static const char keys[BAUDOT_CODES][COLUMNS] = {
	{ 0 },
	{ 'E', '3', '3', '3' },
	{ '\n', '\n', '\n', '\n' },
	{ 'A', '-', '-', '-', '_' },
	{ ' ', ' ', ' ', ' ' },
	{ 'S', '\'', '\a', '\'', '"' },
	{ 'I', '8', '8', '8' },
	{ 'U', '7', '7', '7', '&' },
	{ '\r', '\r', '\r', '\r' },
	{ 'D', 0, '$' }, /* ITA2: who are you? */
	{ 'R', '4', '4', '4', '$' },
	{ 'J', '\a', '\'', '*' },
	{ 'N', ',', ',', ',', '<' },
	{ 'F', '!', '!', '%', '`' }, /* ITA2 leaves F, G and H to national use */
	{ 'C', ':', ':', ':', ';' },
	{ 'K', '(', '(', '(', '[' },
	{ 'T', '5', '5', '5' },
	{ 'Z', '+', '"', '+' },
	{ 'L', ')', ')', ')', ']' },
	{ 'W', '2', '2', '2' },
	{ 'H', '#', '#', '#', '{' },
	{ 'Y', '6', '6', '6', '^' },
	{ 'P', '0', '0', '0' },
	{ 'Q', '1', '1', '1', '!' },
	{ 'O', '9', '9', '9', '~' },
	{ 'B', '?', '?', '?' },
	{ 'G', '&', '&', '@', '}' },
	{ 0 },
	{ 'M', '.', '.', '.', '>' },
	{ 'X', '/', '/', '/', '\\' },
	{ 'V', '=', ';', '=', '|' },
	{ 0 },
};
/* clang-format on */

static enum column figures_column(const struct fsk_params *params)
{
	if (params->full_ascii)
		return W5SMM;
	return params->us_figures ? US : ITA2;
}

/* BAUDOT_NUL if no key has it. */
static uint8_t find_key(enum column column, char c)
{
	for (uint8_t code = 0; code < BAUDOT_CODES; code++)
		if (keys[code][column] == c)
			return code;
	return BAUDOT_NUL;
}

char baudot_letter(uint8_t code)
{
	return code < BAUDOT_CODES && isupper(keys[code][LETTER]) ? keys[code][LETTER] : 0;
}

uint8_t baudot_key(char letter)
{
	return find_key(LETTER, letter);
}

char baudot_figure(uint8_t code)
{
	return baudot_letter(code) ? keys[code][ITA2] : 0;
}

static size_t shift_to(struct baudot_writer *writer, uint8_t shift, uint8_t *codes)
{
	if (writer->shift == shift)
		return 0;
	*codes = writer->shift = shift;
	return 1;
}

static size_t write_letter(struct baudot_writer *writer, const struct fsk_params *params, char c,
			   uint8_t *codes)
{
	size_t count = shift_to(writer, BAUDOT_LTRS, codes);

	if (params->full_ascii && writer->lower_case != (bool)islower(c)) {
		writer->lower_case = !writer->lower_case;
		codes[count++] = BAUDOT_NUL;
	}
	codes[count++] = baudot_key((char)toupper(c));
	return count;
}

static size_t write_figure(struct baudot_writer *writer, const struct fsk_params *params, char c,
			   uint8_t *codes)
{
	uint8_t plain = find_key(figures_column(params), c);
	uint8_t escaped = params->full_ascii ? find_key(W5SMM_ESCAPED, c) : BAUDOT_NUL;
	size_t count;

	if (!plain && !escaped)
		return 0;
	/* Some AMTOR stations see the +? of a changeover only straight after FIGS. */
	if (c == '+')
		writer->shift = 0;
	count = shift_to(writer, BAUDOT_FIGS, codes);
	if (escaped)
		codes[count++] = BAUDOT_NUL;
	codes[count++] = plain | escaped;
	writer->lower_case = false;
	return count;
}

static size_t write_character(struct baudot_writer *writer, const struct fsk_params *params, char c,
			      uint8_t *codes)
{
	if (!isascii(c) || c == '\r')
		return 0;
	if (c == '\n') {
		/* A shift on every line limits the harm of one that was lost. */
		writer->shift = 0;
		codes[0] = BAUDOT_CR;
		codes[1] = BAUDOT_LF;
		return 2;
	}
	if (c == ' ') {
		/* Some receivers unshift here and some do not. */
		if (writer->shift == BAUDOT_FIGS)
			writer->shift = 0;
		codes[0] = BAUDOT_SPACE;
		return 1;
	}
	return isalpha(c) ? write_letter(writer, params, c, codes) :
			    write_figure(writer, params, c, codes);
}

void baudot_insert(struct baudot_writer *writer, const struct fsk_params *params, char c)
{
	writer->count = write_character(writer, params, c, writer->codes);
	writer->taken = 0;
	writer->character = 0;
}

bool baudot_can_send(const void *params, char c)
{
	struct baudot_writer writer = { 0 };

	baudot_insert(&writer, params, c);
	return writer.count;
}

bool baudot_next(struct baudot_writer *writer, const struct fsk_params *params,
		 const struct sink *sink, struct baudot_code *next)
{
	while (writer->taken == writer->count) {
		int c = sink_next_char(sink);

		if (c < 0)
			return false;
		baudot_insert(writer, params, (char)c);
		writer->character = (char)(params->full_ascii ? c : toupper(c));
	}
	next->code = writer->codes[writer->taken++];
	next->character = writer->taken == writer->count ? writer->character : 0;
	return true;
}

void carriage_print(struct carriage *carriage, const struct sink *sink, char c)
{
	if (c == '\r') {
		carriage->returned = carriage->mid_line;
		return;
	}
	if (carriage->returned && c != '\n')
		sink_text(sink, '\n');
	sink_text(sink, c);
	carriage->mid_line = c != '\n';
	carriage->returned = false;
}

static char read_figure(struct baudot_reader *reader, const struct fsk_params *params, uint8_t code)
{
	char escaped = reader->escaped ? keys[code][W5SMM_ESCAPED] : 0;

	reader->escaped = false;
	if (baudot_letter(code))
		reader->lower_case = false;
	return escaped ? escaped : keys[code][figures_column(params)];
}

void baudot_read(struct baudot_reader *reader, const struct fsk_params *params,
		 const struct sink *sink, uint8_t code)
{
	char c = keys[code][LETTER];

	if (code == BAUDOT_FIGS || code == BAUDOT_LTRS) {
		reader->figures = code == BAUDOT_FIGS;
		reader->escaped &= reader->figures;
	} else if (code == BAUDOT_NUL) {
		reader->escaped = params->full_ascii && reader->figures;
		reader->lower_case ^= params->full_ascii && !reader->figures;
	} else if (reader->figures) {
		c = read_figure(reader, params, code);
	} else if (reader->lower_case && params->full_ascii) {
		c = (char)tolower(c);
	}
	if (c)
		carriage_print(&reader->carriage, sink, c);
}
