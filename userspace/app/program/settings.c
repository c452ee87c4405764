// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The file is held as its lines, each with what it means, so that a change
 * keeps the user's comments, order and keys from later versions.
 */
#include "program/settings.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/text.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"

#define MAX_LINES 2000
#define MAX_LINE_BYTES 4096
#define MAX_NAME 32

enum line_kind {
	LINE_OTHER,
	LINE_SECTION,
	LINE_EXAMPLE, /* "#key = value" */
	LINE_SETTING,
};

struct line {
	enum line_kind kind;
	char *text;
	char section[MAX_NAME];
	char key[MAX_NAME];
	char *value;
};

struct settings {
	struct line *lines;
	size_t count;
};

/* A process has one settings file, and reads it once. */
static struct settings current;
static bool loaded;
static struct error load_failure;

/* None begins between the quotes that a value may have. */
static void cut_comment(char *text)
{
	char *first = text + strspn(text, " \t");
	char *quote = *first == '"' ? strchr(first + 1, '"') : NULL;

	for (char *next = quote ? quote : text; *next; next++) {
		if ((*next == '#' || *next == ';') &&
		    (next == text || next[-1] == ' ' || next[-1] == '\t')) {
			*next = '\0';
			return;
		}
	}
}

static char *unquote(char *text)
{
	size_t size = strlen(text);

	if (size < 2 || text[0] != '"' || strchr(text + 1, '"') != text + size - 1)
		return text;
	text[size - 1] = '\0';
	return text + 1;
}

static bool parse_section(struct line *line, char *text)
{
	char *end;

	cut_comment(text);
	text = text_trim(text);
	end = strchr(text, ']');
	if (!end || end[1])
		return false;

	*end = '\0';
	snprintf(line->section, MAX_NAME, "%s", text_trim(text + 1));
	line->kind = LINE_SECTION;
	return true;
}

/* @line starts with the section that it lies in. */
static bool parse_line(struct line *line, char *text)
{
	bool comment = *text == '#' || *text == ';';
	char *value = strchr(text, '=');

	if (*text == '[')
		return parse_section(line, text);
	if (!value)
		return comment || !*text;

	*value++ = '\0';
	snprintf(line->key, MAX_NAME, "%s", text_trim(text + comment));
	line->kind = comment ? LINE_EXAMPLE : LINE_SETTING;
	if (strcasecmp(line->section, "macros") != 0)
		cut_comment(value);
	line->value = xstrdup(unquote(text_trim(value)));
	return comment || *line->key;
}

static int add_line(struct settings *settings, struct text_reader *reader, char *text,
		    struct error *err)
{
	struct line *line;

	if (settings->count == MAX_LINES || strlen(text) > MAX_LINE_BYTES)
		return text_fail(reader, err, "settings are limited to %d lines of %d bytes",
				 MAX_LINES, MAX_LINE_BYTES);

	settings->lines = xreallocarray(settings->lines, settings->count + 1, sizeof(*line));
	line = &settings->lines[settings->count++];
	*line = (struct line){ .text = xstrdup(text) };
	if (settings->count > 1)
		memcpy(line->section, line[-1].section, MAX_NAME);

	if (!parse_line(line, text_trim(text)))
		return text_fail(reader, err,
				 "expected \"key = value\", \"[section]\" or a # comment");
	if (line->kind == LINE_SETTING && !*line->section)
		return text_fail(reader, err, "%s needs a section above it, such as [station]",
				 line->key);
	return 0;
}

static void clear(struct settings *settings)
{
	for (size_t i = 0; i < settings->count; i++) {
		free(settings->lines[i].text);
		free(settings->lines[i].value);
	}
	free(settings->lines);
	*settings = (struct settings){ 0 };
}

/* Closes @reader, which may be NULL. A failure leaves @settings empty. */
static int read_lines(struct settings *settings, struct text_reader *reader, struct error *err)
{
	int result = reader ? 0 : -1;
	char *text;

	clear(settings);
	while (!result && (result = text_read_line(reader, &text, err)) > 0)
		result = add_line(settings, reader, text, err);
	text_close(reader);
	if (result)
		clear(settings);
	return result;
}

static int read_text(struct settings *settings, const char *text)
{
	struct error ignored;

	return read_lines(settings, xcheck(text_open_memory("", text, strlen(text))), &ignored);
}

/* The last such line. A NULL @section or @key matches any. */
static const struct line *find(const struct settings *settings, enum line_kind kind,
			       const char *section, const char *key)
{
	for (size_t i = settings->count; i--;) {
		const struct line *line = &settings->lines[i];

		if (line->kind == kind && (!section || !strcasecmp(line->section, section)) &&
		    (!key || !strcasecmp(line->key, key)))
			return line;
	}
	return NULL;
}

static const struct line *find_example(const char *section, const char *key)
{
	static struct settings known;

	if (!known.count)
		read_text(&known, settings_template);
	return find(&known, LINE_EXAMPLE, section, key);
}

const char *settings_example(const char *section, const char *key)
{
	const struct line *line = find_example(section, key);

	return line ? line->value : NULL;
}

const char *settings_path(void)
{
	static char *path;

	if (!path)
		path = xcheck(config_path("faxboard.conf"));
	return path;
}

/* Not an error: the key may belong to a later version. */
static void warn_of_ignored_keys(void)
{
	const char *path = settings_path();

	for (size_t i = 0; i < current.count; i++) {
		const struct line *line = &current.lines[i], *home, *last;

		if (line->kind != LINE_SETTING)
			continue;
		last = find(&current, LINE_SETTING, line->section, line->key);
		if (strcmp(last->value, line->value) != 0)
			notice("%s, line %zu: ignoring %s, which line %td sets again", path, i + 1,
			       line->key, last - current.lines + 1);
		if (find_example(line->section, line->key))
			continue;
		home = find_example(NULL, line->key);
		if (home)
			notice("%s, line %zu: ignoring %s, which belongs under [%s]", path, i + 1,
			       line->key, home->section);
		else
			notice("%s, line %zu: ignoring the unknown key %s; see faxboard.conf(5)",
			       path, i + 1, line->key);
	}
}

/* The template stands in for a missing file. */
static int read_file(struct settings *settings, struct error *err)
{
	const char *path = settings_path();

	/* A service's home may be closed to it. */
	if (access(path, F_OK) && (errno == ENOENT || errno == ENOTDIR || errno == EACCES))
		return read_text(settings, settings_template);
	return read_lines(settings, text_open(path, &program_host, err), err);
}

int settings_load(struct error *err)
{
	if (!loaded && !read_file(&current, &load_failure))
		warn_of_ignored_keys();
	loaded = true;
	return *load_failure.text ? fail(err, "%s", load_failure.text) : 0;
}

int settings_replace(const void *data, size_t size, struct error *err)
{
	loaded = true;
	*load_failure.text = '\0';
	return read_lines(&current, xcheck(text_open_memory("", data, size)), err);
}

const char *settings_get(const char *section, const char *key)
{
	const struct line *line = find(&current, LINE_SETTING, section, key);

	return line && *line->value ? line->value : NULL;
}

/* In place of the old value, else below its example, else below the section's head. */
static int write_changed(int fd, const struct settings *settings, const char *section,
			 const char *key, const char *value)
{
	const struct line *place = find(settings, LINE_SETTING, section, key);

	if (!place)
		place = find(settings, LINE_EXAMPLE, section, key);
	if (!place)
		place = find(settings, LINE_SECTION, section, NULL);

	for (size_t i = 0; i < settings->count; i++) {
		const struct line *line = &settings->lines[i];

		if ((line != place || line->kind != LINE_SETTING) &&
		    dprintf(fd, "%s\n", line->text) < 0)
			return -1;
		if (line == place && dprintf(fd, "%s = %s\n", key, value) < 0)
			return -1;
	}
	return !place && dprintf(fd, "\n[%s]\n%s = %s\n", section, key, value) < 0 ? -1 : 0;
}

static bool reads_back(const char *section, const char *written, const char *value)
{
	char *text = xasprintf("[%s]\nkey = %s\n", section, written);
	struct settings read = { 0 };
	bool same = !read_text(&read, text) && read.count == 2 && read.lines[1].value &&
		    !strcmp(read.lines[1].value, value);

	clear(&read);
	free(text);
	return same;
}

static int store_line(const char *section, const char *key, const char *value, struct error *err)
{
	const char *path = settings_path();
	struct settings stored = { 0 };
	struct draft draft;
	int result = -1;

	if (!read_file(&stored, err) && !make_parent(path, err) && !draft_open(&draft, path, err)) {
		result = write_changed(draft.fd, &stored, section, key, value);
		if (result)
			fail(err, "cannot write %s: %m", path);
		result = draft_close(&draft, result, err);
	}
	clear(&stored);
	return result;
}

int settings_store(const char *section, const char *key, const char *value, struct error *err)
{
	char *quoted = xasprintf("\"%s\"", value);
	int result;

	if (reads_back(section, value, value))
		result = store_line(section, key, value, err);
	else if (reads_back(section, quoted, value))
		result = store_line(section, key, quoted, err);
	else
		result = fail(err, "the value of %s must be a single line of UTF-8, under %d bytes",
			      key, MAX_LINE_BYTES);
	free(quoted);
	return result;
}
