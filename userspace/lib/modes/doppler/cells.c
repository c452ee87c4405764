// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/doppler/cells.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"

#define MAX_NUMBER_LENGTH 60
#define MAX_MAGNITUDE 1e15

char cells_separator(const char *line)
{
	for (const char *separator = "\t;|,"; *separator; separator++) {
		bool quoted = false;

		for (const char *at = line; *at; at++) {
			quoted ^= *at == '"';
			if (*at == *separator && !quoted)
				return *separator;
		}
	}
	return ' ';
}

/* Word processors and some locales write these for a space and a minus. */
static void plain_signs(char *text)
{
	static const struct {
		const char *fancy;
		char plain;
	} signs[] = { { "\u00a0", ' ' },
		      { "\u202f", ' ' },
		      { "\u2009", ' ' },
		      { "\u2212", '-' },
		      { "\u2013", '-' } };
	char *out = text;

	while (*text) {
		size_t i = 0;

		while (i < ARRAY_SIZE(signs) &&
		       strncmp(text, signs[i].fancy, strlen(signs[i].fancy)) != 0)
			i++;
		*out++ = i < ARRAY_SIZE(signs) ? signs[i].plain : *text;
		text += i < ARRAY_SIZE(signs) ? strlen(signs[i].fancy) : 1;
	}
	*out = '\0';
}

struct cells cells_split(char *line, char separator)
{
	struct cells cells = { 0 };
	size_t count = 0;

	plain_signs(line);
	for (bool more = true; more && count < MAX_CELLS;) {
		char *cell = line + strspn(line, " "), *out = cell;
		bool quoted = false;

		for (line = cell; *line && (quoted || *line != separator); line++) {
			if (*line == '"')
				quoted = !quoted;
			else
				*out++ = *line;
		}
		more = *line++;
		*out = '\0';
		cells.text[count++] = text_trim(cell);
		if (*cells.text[count - 1])
			cells.count = count;
	}
	return cells;
}

const char *cell_at(const struct cells *cells, size_t column)
{
	return column < cells->count ? cells->text[column] : "";
}

double unit_hz_in(const char *text)
{
	const char *unit = strcasestr(text, "hz");

	if (!unit)
		return 0;
	switch (unit > text ? tolower((unsigned char)unit[-1]) : 0) {
	case 'k':
		return 1e3;
	case 'm':
		return 1e6;
	case 'g':
		return 1e9;
	default:
		return 1;
	}
}

static char other_mark(char mark)
{
	return mark == ',' ? '.' : ',';
}

static bool has_three_digits(const char *text)
{
	return strspn(text, "0123456789") == 3;
}

/* Of @text, which has only digits, signs, exponents and marks. */
static void judge_marks(const char *text, struct number *number)
{
	const char *first = strpbrk(text, ".,"), *last = first;
	const char *digits = text + strspn(text, "+-");

	if (!first)
		return;
	while (strpbrk(last + 1, ".,"))
		last = strpbrk(last + 1, ".,");
	if (first != last)
		number->decimal_mark = *first == *last ? other_mark(*last) : *last;
	else if (has_three_digits(last + 1) && !last[4] && *digits != '0' && first > digits &&
		 first - digits <= 3)
		number->doubtful_mark = *last;
	else
		number->decimal_mark = *last;
}

bool number_parse(const char *text, struct number *number)
{
	size_t length = strspn(text, "0123456789+-.,eE' "), kept = 0;
	const char *suffix = text + length;
	char plain[MAX_NUMBER_LENGTH + 1];

	*number = (struct number){ .unit_hz = unit_hz_in(suffix) };
	if (length > MAX_NUMBER_LENGTH || strlen(suffix) > (number->unit_hz > 1 ? 3 :
							    number->unit_hz	? 2 :
										  0))
		return false;
	memcpy(plain, text, length);
	plain[length] = '\0';
	judge_marks(text_trim(plain), number);

	for (size_t i = 0; i < length; i++) {
		bool groups = strchr("' ", text[i]) ||
			      (number->decimal_mark && text[i] == other_mark(number->decimal_mark));

		if (!groups)
			plain[kept++] = text[i] == ',' ? '.' : text[i];
		else if (!has_three_digits(text + i + 1) && strspn(text + i, " ") < length - i)
			return false;
	}
	plain[kept] = '\0';
	return parse_number(plain, &number->value) && fabs(number->value) < MAX_MAGNITUDE;
}

bool is_number(const char *cell)
{
	struct number number;

	return number_parse(cell, &number);
}
