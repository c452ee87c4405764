/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text as people save it, and text that is safe to show. */
#ifndef FXB_BASE_TEXT_H
#define FXB_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "base/host.h"

#define TEXT_MAX_LINE 65536 /* bytes */
#define UTF8_MAX_SIZE 4

/*
 * Reads UTF-8, UTF-16 or Latin-1 (as Windows-1252), with or without a
 * byte-order mark, with LF, CRLF or CR line ends, in constant memory.
 * Nothing marks a code page, so on closing it tells @host if it had to assume one.
 */
struct text_reader;

/* "-" is standard input. The second gives NULL without memory. */
struct text_reader *text_open(const char *path, const struct host *host, struct error *err);
struct text_reader *text_open_memory(const char *name, const void *data, size_t size);
void text_close(struct text_reader *reader);

/* 1 with a line in UTF-8 without its end, valid until the next call; 0 at the end; -1. */
int text_read_line(struct text_reader *reader, char **line, struct error *err);

/*
 * Before the first line, for text that goes on the air: more than @limit bytes
 * is then an error, and so is text that is plainly in some other code page.
 */
void text_prepare_to_send(struct text_reader *reader, size_t limit);

/* After that: does nothing more come within @ms? */
bool text_paused(struct text_reader *reader, int ms);

/* Like fail(), with the file's name and the number of the last line read. */
int text_fail(const struct text_reader *reader, struct error *err, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* A whole file to be sent, of at most @limit bytes, as UTF-8 with LF. The caller frees it. */
char *text_read_file(const char *path, size_t limit, const struct host *host, struct error *err);

/*
 * The nearest ASCII for @utf8 ("ß" gives "ss", the unknown "?"); the caller
 * frees it. Adds the number of characters that it replaced to @changed. NULL without memory.
 */
char *text_to_ascii(const char *utf8, size_t *changed);

/* Decodes one character. Returns its size, or 0 if it is not valid UTF-8. */
size_t utf8_next(const char *text, uint32_t *code);

/* Takes a character off *@text, which must not be at its end. Broken UTF-8 gives "?". */
uint32_t unicode_take(const char **text);

/* Writes @code and a NUL. Returns its size without the NUL. */
size_t unicode_put(uint32_t code, char out[UTF8_MAX_SIZE + 1]);

/* Controls, and what hides, reorders or breaks up text: U+200B, U+202E, U+2028 and their kin. */
bool text_is_unsafe(uint32_t code);

/* Replaces unsafe characters and broken UTF-8 with "?", in place. */
void text_make_safe(char *text);

/* Received bytes, one at a time, as safe UTF-8, with any other as <0x1b>. It starts as all zero. */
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

/* Cuts white space from both ends, in place. */
char *text_trim(char *text);

/* Of ASCII letters alone, in place. */
void text_to_capitals(char *text);

/* Writes @size bytes as a JSON string in ASCII, each byte one code point. */
void json_put_string(FILE *out, const void *bytes, size_t size);

#endif
