// SPDX-License-Identifier: GPL-2.0-or-later
/* Text on its way in: the one place that knows of encodings and line ends. */
#include <iconv.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "base/util.h"

#define BYTE_ORDER_MARK 0xfeff
#define DOS_END_OF_FILE 0x1a
#define UTF8_PER_UNIT 3
#define MAX_MEGABYTES 200 /* of any text, whatever it is for */
#define FOREIGN_LETTERS 20 /* fewer prove nothing */
#define FOREIGN_RATIO 3 /* to each plain letter; no Western language has even one */
#define CONVERT_HINT "save it as UTF-8, or convert it, as with iconv -f CP1251 -t UTF-8"

struct text_reader {
	FILE *file;
	const struct host *host;
	unsigned long line_number;

	bool sniffed;
	int ahead[2]; /* bytes read to tell the encoding */
	size_t ahead_count;
	size_t unit_size;
	bool big_endian;
	bool after_cr;
	size_t bytes; /* read so far */
	size_t limit; /* on those; 0 unless the text is to be sent */
	unsigned long assumed_line; /* the first that was taken for Windows-1252, or 0 */
	size_t plain_letters, upper_half_letters; /* so far, in text to be sent */

	uint8_t raw[2 * TEXT_MAX_LINE + 1];
	char line[UTF8_PER_UNIT * TEXT_MAX_LINE + 1];
	char name[];
};

/* Takes over @file, which may be NULL. */
static struct text_reader *wrap_file(FILE *file, const char *name, const struct host *host)
{
	struct text_reader *reader = file ? calloc(1, sizeof(*reader) + strlen(name) + 1) : NULL;

	if (!reader) {
		if (file && file != stdin)
			fclose(file);
		return NULL;
	}
	reader->file = file;
	reader->host = host;
	reader->unit_size = 1;
	memcpy(reader->name, name, strlen(name) + 1);
	return reader;
}

struct text_reader *text_open(const char *path, const struct host *host, struct error *err)
{
	bool piped = !strcmp(path, "-");
	struct text_reader *reader =
		wrap_file(piped ? stdin : fopen(path, "re"), piped ? "standard input" : path, host);

	if (!reader)
		fail(err, "cannot open %s: %m", path);
	return reader;
}

struct text_reader *text_open_memory(const char *name, const void *data, size_t size)
{
	return wrap_file(fmemopen((void *)(size ? data : ""), size, "r"), name, NULL);
}

void text_close(struct text_reader *reader)
{
	if (!reader)
		return;
	if (reader->assumed_line)
		host_notice(
			reader->host,
			"%s, line %lu: this is not UTF-8, and was read as Windows-1252 (Western European); if that is wrong, " CONVERT_HINT,
			reader->name, reader->assumed_line);
	if (reader->file != stdin)
		fclose(reader->file);
	free(reader);
}

void text_prepare_to_send(struct text_reader *reader, size_t limit)
{
	struct stat status;

	reader->limit = limit;
	if (!fstat(fileno(reader->file), &status) && !S_ISREG(status.st_mode))
		setvbuf(reader->file, NULL, _IONBF, 0); /* so that poll() knows what is left */
}

int text_fail(const struct text_reader *reader, struct error *err, const char *format, ...)
{
	char cause[sizeof(err->text)];
	va_list ap;

	va_start(ap, format);
	vsnprintf(cause, sizeof(cause), format, ap);
	va_end(ap);
	return fail(err, "%s, line %lu: %s", reader->name, reader->line_number, cause);
}

/* UTF-16 shows by its mark, or by the zero half of its first character. */
static void sniff(struct text_reader *reader)
{
	int first = getc(reader->file);
	int second = getc(reader->file);

	reader->big_endian = (first == 0xfe && second == 0xff) || (first == 0 && second > 0);
	if (reader->big_endian || (first == 0xff && second == 0xfe) || (first > 0 && second == 0))
		reader->unit_size = 2;

	reader->ahead[1] = first;
	reader->ahead[0] = second;
	reader->ahead_count = 2;
	reader->sniffed = true;
}

static int next_byte(struct text_reader *reader)
{
	reader->bytes++;
	return reader->ahead_count ? reader->ahead[--reader->ahead_count] : getc(reader->file);
}

static int next_unit(struct text_reader *reader)
{
	int first = next_byte(reader), second;

	if (first == EOF || reader->unit_size == 1)
		return first;
	second = next_byte(reader);
	if (second == EOF)
		return EOF;
	return reader->big_endian ? first << 8 | second : second << 8 | first;
}

static bool has_input(const struct text_reader *reader, int ms)
{
	struct pollfd input = { fileno(reader->file), POLLIN };

	return reader->ahead_count || poll(&input, 1, ms) != 0;
}

bool text_paused(struct text_reader *reader, int ms)
{
	int unit;

	if (!has_input(reader, ms))
		return true;
	if (!reader->after_cr || reader->ahead_count)
		return false;

	/* The rest of a CR LF is not more text. */
	reader->after_cr = false;
	unit = next_unit(reader);
	if (unit == '\n' || unit == EOF)
		return !has_input(reader, ms);
	reader->bytes -= reader->unit_size;
	reader->ahead_count = reader->unit_size;
	reader->ahead[reader->unit_size == 2 && !reader->big_endian] = unit & 0xff;
	if (reader->unit_size == 2)
		reader->ahead[reader->big_endian] = unit >> 8;
	return false;
}

static bool is_over_limit(const struct text_reader *reader)
{
	return reader->limit && reader->bytes > reader->limit;
}

/* Fills raw with a line, as bytes or as UTF-16LE. Returns 1, 0 at the end, or -1. */
static int read_units(struct text_reader *reader, size_t *size, struct error *err)
{
	int unit = next_unit(reader);

	if (reader->after_cr && unit == '\n')
		unit = next_unit(reader);

	for (*size = 0; unit != EOF; unit = next_unit(reader)) {
		if (reader->bytes > MAX_MEGABYTES * (size_t)1000000)
			return fail(err, "%s is over the limit of %d MB for text", reader->name,
				    MAX_MEGABYTES);
		if (is_over_limit(reader))
			return fail(err, "%s is over the limit of %zu bytes; send it in parts",
				    reader->name, reader->limit);
		if (unit == '\n' || unit == '\r')
			break;
		if (!unit)
			return text_fail(
				reader, err,
				"this is not text (it holds a zero byte); save it as UTF-8");
		if (*size == TEXT_MAX_LINE * reader->unit_size)
			return text_fail(reader, err, "longer than %d characters; split it",
					 TEXT_MAX_LINE);
		if (unit == DOS_END_OF_FILE)
			continue;
		reader->raw[(*size)++] = (uint8_t)unit;
		if (reader->unit_size == 2)
			reader->raw[(*size)++] = (uint8_t)(unit >> 8);
	}
	if (ferror(reader->file))
		return fail(err, "cannot read %s: %m", reader->name);

	reader->raw[*size] = '\0';
	reader->after_cr = unit == '\r';
	return unit != EOF || *size;
}

static bool is_utf8(const char *text)
{
	uint32_t code;

	while (*text) {
		size_t size = utf8_next(text, &code);

		if (!size)
			return false;
		text += size;
	}
	return true;
}

static int convert(struct text_reader *reader, const char *encoding, size_t size, struct error *err)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *from = (char *)reader->raw, *to = reader->line;
	size_t room = sizeof(reader->line) - 1, result;

	if ((intptr_t)converter == -1)
		return text_fail(reader, err, "this system cannot read %s; save it as UTF-8",
				 encoding);
	result = iconv(converter, &from, &size, &to, &room);
	iconv_close(converter);
	if (result == (size_t)-1)
		return text_fail(reader, err, "neither UTF-8 nor %s; " CONVERT_HINT, encoding);
	*to = '\0';
	return 0;
}

static void count_letters(struct text_reader *reader)
{
	bool code_page = !is_utf8((const char *)reader->raw);

	for (const uint8_t *at = reader->raw; *at; at++) {
		reader->plain_letters += (*at | 0x20) >= 'a' && (*at | 0x20) <= 'z';
		reader->upper_half_letters += code_page && *at >= 0xc0;
	}
}

/* Cyrillic, Greek, Hebrew and their like have all their letters in the upper half. */
static bool is_other_code_page(const struct text_reader *reader)
{
	return reader->upper_half_letters >= FOREIGN_LETTERS &&
	       reader->upper_half_letters > FOREIGN_RATIO * reader->plain_letters;
}

static int convert_code_page(struct text_reader *reader, size_t size, struct error *err)
{
	bool refused = is_other_code_page(reader);

	if (refused)
		text_fail(
			reader, err,
			"this is in a code page that is neither UTF-8 nor Western European; " CONVERT_HINT);
	if (refused || convert(reader, "WINDOWS-1252", size, err)) {
		reader->assumed_line = 0; /* the error says it all */
		return -1;
	}
	if (!reader->assumed_line)
		reader->assumed_line = reader->line_number;
	return 0;
}

int text_read_line(struct text_reader *reader, char **line, struct error *err)
{
	uint32_t code;
	size_t size;
	int result;

	if (!reader->sniffed)
		sniff(reader);
	reader->line_number++;
	result = read_units(reader, &size, err);
	if (!result)
		reader->line_number--;
	if (result <= 0)
		return result;

	if (reader->limit)
		count_letters(reader);
	*line = (char *)reader->raw;
	if (reader->unit_size == 2 || !is_utf8(*line)) {
		if (reader->unit_size == 2 ? convert(reader, "UTF-16LE", size, err) :
					     convert_code_page(reader, size, err))
			return -1;
		*line = reader->line;
	}

	/* On any line, since files get joined. */
	while ((size = utf8_next(*line, &code)) && code == BYTE_ORDER_MARK)
		*line += size;
	return 1;
}

char *text_read_file(const char *path, size_t limit, const struct host *host, struct error *err)
{
	struct text_reader *reader = text_open(path, host, err);
	char *text = reader ? calloc(limit + 1, 1) : NULL, *line;
	size_t size = 0;
	int result;

	if (!reader)
		return NULL;

	text_prepare_to_send(reader, SIZE_MAX);
	result = text ? 1 : fail_memory(err);
	while (result > 0 && (result = text_read_line(reader, &line, err)) > 0) {
		if (size + strlen(line) + 1 > limit)
			result = fail(err, "%s is larger than %zu bytes; split it", reader->name,
				      limit);
		else
			size += (size_t)snprintf(text + size, limit + 1 - size, "%s\n", line);
	}
	text_close(reader);

	if (result < 0) {
		free(text);
		return NULL;
	}
	return text;
}
