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
	char *path;
	struct line *lines;
	size_t count;
};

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

/* Closes @reader. */
static struct settings *read_lines(struct text_reader *reader, const char *path, struct error *err)
{
	struct settings *settings;
	char *text;
	int result;

	if (!reader)
		return NULL;

	settings = xcalloc(1, sizeof(*settings));
	settings->path = xstrdup(path);
	while ((result = text_read_line(reader, &text, err)) > 0) {
		result = add_line(settings, reader, text, err);
		if (result)
			break;
	}
	text_close(reader);

	if (result) {
		settings_free(settings);
		return NULL;
	}
	return settings;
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

struct settings *settings_parse(const char *name, const void *data, size_t size, struct error *err)
{
	return read_lines(xcheck(text_open_memory(name, data, size)), name, err);
}

static struct settings *read_template(void)
{
	struct error err;

	return xcheck(settings_parse("", settings_template, strlen(settings_template), &err));
}

char *settings_example(const char *section, const char *key)
{
	struct settings *known = read_template();
	const struct line *line = find(known, LINE_EXAMPLE, section, key);
	char *value = line ? xstrdup(line->value) : NULL;

	settings_free(known);
	return value;
}

/* Not an error: the key may belong to a later version. */
static void warn_of_ignored_keys(const struct settings *settings)
{
	struct settings *known = read_template();

	for (size_t i = 0; i < settings->count; i++) {
		const struct line *line = &settings->lines[i], *home, *last;

		if (line->kind != LINE_SETTING)
			continue;
		last = find(settings, LINE_SETTING, line->section, line->key);
		if (strcmp(last->value, line->value) != 0)
			notice("%s, line %zu: ignoring %s, which line %td sets again",
			       settings->path, i + 1, line->key, last - settings->lines + 1);
		if (find(known, LINE_EXAMPLE, line->section, line->key))
			continue;
		home = find(known, LINE_EXAMPLE, NULL, line->key);
		if (home)
			notice("%s, line %zu: ignoring %s, which belongs under [%s]",
			       settings->path, i + 1, line->key, home->section);
		else
			notice("%s, line %zu: ignoring the unknown key %s; see faxboard.conf(5)",
			       settings->path, i + 1, line->key);
	}
	settings_free(known);
}

/* The template stands in for a missing file. */
static struct settings *read_file(struct error *err)
{
	char *path = config_path(SETTINGS_FILE);
	struct settings *settings;

	/* A service's home may be closed to it. */
	if (access(path, F_OK) && (errno == ENOENT || errno == ENOTDIR || errno == EACCES))
		settings = settings_parse(path, settings_template, strlen(settings_template), err);
	else
		settings = read_lines(text_open(path, &program_host, err), path, err);
	free(path);
	return settings;
}

struct settings *settings_load(struct error *err)
{
	struct settings *settings = read_file(err);

	if (settings)
		warn_of_ignored_keys(settings);
	return settings;
}

static void ignore_notice(void *context, const char *text)
{
	(void)context;
	(void)text;
}

struct settings *settings_peek(void)
{
	struct settings *settings;
	struct error ignored;

	notice_redirect(ignore_notice, NULL);
	settings = read_file(&ignored);
	notice_redirect(NULL, NULL);
	return settings;
}

void settings_free(struct settings *settings)
{
	if (!settings)
		return;
	for (size_t i = 0; i < settings->count; i++) {
		free(settings->lines[i].text);
		free(settings->lines[i].value);
	}
	free(settings->lines);
	free(settings->path);
	free(settings);
}

const char *settings_path(const struct settings *settings)
{
	return settings->path;
}

const char *settings_get(const struct settings *settings, const char *section, const char *key)
{
	const struct line *line = find(settings, LINE_SETTING, section, key);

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
	struct error ignored;
	struct settings *settings = settings_parse("", text, strlen(text), &ignored);
	bool same = settings && settings->count == 2 && !strcmp(settings->lines[1].value, value);

	settings_free(settings);
	free(text);
	return same;
}

static int store_line(const char *section, const char *key, const char *value, struct error *err)
{
	struct settings *settings = read_file(err);
	struct draft draft;
	int result = -1;

	if (!settings)
		return -1;

	if (!make_parent(settings->path, err) && !draft_open(&draft, settings->path, err)) {
		result = write_changed(draft.fd, settings, section, key, value);
		if (result)
			fail(err, "cannot write %s: %m", settings->path);
		result = draft_close(&draft, result, err);
	}
	settings_free(settings);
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
