// SPDX-License-Identifier: GPL-2.0-or-later
/* Text on its way out: to a terminal, into JSON, or into a mode's small alphabet. */
#include "base/text.h"

#include <iconv.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

size_t utf8_next(const char *text, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = (const uint8_t *)text;
	size_t size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;

	*code = bytes[0];
	if (*code < 0x80)
		return 1;
	if (*code < 0xc0 || *code > 0xf4)
		return 0;

	*code &= 0x7fU >> size;
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[size] || *code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000))
		return 0;
	return size;
}

uint32_t unicode_take(const char **text)
{
	uint32_t code;
	size_t size = utf8_next(*text, &code);

	*text += size ? size : 1;
	return size ? code : '?';
}

size_t unicode_put(uint32_t code, char out[UTF8_MAX_SIZE + 1])
{
	static const uint8_t first_marks[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	size_t size = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	for (size_t i = size - 1; i > 0; i--) {
		out[i] = (char)(0x80 | (code & 0x3f));
		code >>= 6;
	}
	out[0] = (char)(first_marks[size - 1] | code);
	out[size] = '\0';
	return size;
}

bool text_is_unsafe(uint32_t code)
{
	/* Unicode 15's categories Cc, Cf, Zl and Zp. */
	static const uint32_t ranges[][2] = {
		{ 0x0000, 0x001f },   { 0x007f, 0x009f },   { 0x00ad, 0x00ad },
		{ 0x0600, 0x0605 },   { 0x061c, 0x061c },   { 0x06dd, 0x06dd },
		{ 0x070f, 0x070f },   { 0x0890, 0x0891 },   { 0x08e2, 0x08e2 },
		{ 0x180e, 0x180e },   { 0x200b, 0x200f },   { 0x2028, 0x202e },
		{ 0x2060, 0x206f },   { 0xfeff, 0xfeff },   { 0xfff9, 0xfffb },
		{ 0x110bd, 0x110bd }, { 0x110cd, 0x110cd }, { 0x13430, 0x1343f },
		{ 0x1bca0, 0x1bca3 }, { 0x1d173, 0x1d17a }, { 0xe0001, 0xe007f },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges) && code >= ranges[i][0]; i++)
		if (code <= ranges[i][1])
			return true;
	return false;
}

void text_make_safe(char *text)
{
	char *out = text;

	while (*text) {
		uint32_t code;
		size_t size = utf8_next(text, &code);

		if (!size || text_is_unsafe(code)) {
			*out++ = '?';
			text += MAX(size, 1);
			continue;
		}
		while (size--)
			*out++ = *text++;
	}
	*out = '\0';
}

static bool is_continuation(char c)
{
	return (c & 0xc0) == 0x80;
}

static void put_held_as_bytes(struct escaper *escaper, struct escaped *out)
{
	for (size_t i = 0; i < escaper->held_count; i++)
		append(out->text, sizeof(out->text), "<0x%02x>", (unsigned char)escaper->held[i]);
	escaper->held_count = 0;
}

struct escaped escape(struct escaper *escaper, char c)
{
	struct escaped out = { "" };
	uint32_t code;
	size_t size;

	if (!is_continuation(c))
		put_held_as_bytes(escaper, &out);
	escaper->held[escaper->held_count++] = c;
	escaper->held[escaper->held_count] = '\0';
	escaper->mid_line = c != '\n';

	size = utf8_next(escaper->held, &code);
	if (size == escaper->held_count && (!text_is_unsafe(code) || c == '\n' || c == '\t')) {
		append(out.text, sizeof(out.text), "%s", escaper->held);
		escaper->held_count = 0;
	} else if (size || escaper->held_count == sizeof(escaper->held) - 1) {
		put_held_as_bytes(escaper, &out);
	}
	return out;
}

struct escaped escape_line_end(struct escaper *escaper)
{
	return escaper->mid_line ? escape(escaper, '\n') : (struct escaped){ "" };
}

#define ASCII_PER_BYTE 4 /* "½", of two bytes, becomes " 1/2 " */

static char *transliterate(iconv_t converter, const char *in, size_t size, char *out)
{
	size_t room = size * ASCII_PER_BYTE;
	char *from = (char *)in, *to = out;

	if ((intptr_t)converter != -1 && iconv(converter, &from, &size, &to, &room) != (size_t)-1)
		return to;
	*out = '?';
	return out + 1;
}

char *text_to_ascii(const char *utf8, size_t *changed)
{
	/* The tables for //TRANSLIT belong to the locale; the user's may have none. */
	locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	locale_t before = uselocale(locale);
	iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8");
	char *ascii = calloc(strlen(utf8) + 1, ASCII_PER_BYTE), *out = ascii;

	while (ascii && *utf8) {
		uint32_t code;
		size_t size = utf8_next(utf8, &code);

		if (size == 1) {
			*out++ = *utf8++;
			continue;
		}
		size = MAX(size, 1);
		out = transliterate(converter, utf8, size, out);
		utf8 += size;
		++*changed;
	}

	if ((intptr_t)converter != -1)
		iconv_close(converter);
	uselocale(before);
	if (locale)
		freelocale(locale);
	return ascii;
}

/* Word processors and spreadsheets leave no-break spaces about. */
static size_t space_size(const char *text)
{
	if (!strncmp(text, "\xc2\xa0", 2))
		return 2;
	return *text && strchr(" \t\r\n\f\v", *text);
}

char *text_trim(char *text)
{
	char *end;

	while (space_size(text))
		text += space_size(text);

	end = text;
	for (char *next = text; *next;) {
		if (space_size(next))
			next += space_size(next);
		else
			end = ++next;
	}
	*end = '\0';
	return text;
}

void text_to_capitals(char *text)
{
	for (; *text; text++)
		if (*text >= 'a' && *text <= 'z')
			*text += 'A' - 'a';
}

void json_put_string(FILE *out, const void *bytes, size_t size)
{
	const uint8_t *next = bytes;

	fputc('"', out);
	for (; size; size--, next++) {
		if (*next == '"' || *next == '\\')
			fprintf(out, "\\%c", *next);
		else if (*next < ' ' || *next > '~')
			fprintf(out, "\\u%04x", *next);
		else
			fputc(*next, out);
	}
	fputc('"', out);
}
