// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/memory.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/util.h"
#include "program/notice.h"

static char *path_of(const char *command, struct error *err)
{
	char name[64];

	snprintf(name, sizeof(name), "%s.last", command);
	return data_path(name, err);
}

struct memory memory_load(const char *command)
{
	struct memory memory = { "" };
	struct error ignored;
	char *path = path_of(command, &ignored);
	int fd = path ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;

	if (fd >= 0 && read(fd, memory.text, sizeof(memory.text) - 1) < 0)
		*memory.text = '\0';
	if (fd >= 0)
		close(fd);
	free(path);
	return memory;
}

static int write_file(const char *path, const char *text, struct error *err)
{
	struct draft draft;

	if (draft_open(&draft, path, err))
		return -1;
	if (write_all(draft.fd, text, strlen(text)))
		return draft_close(&draft, fail(err, "cannot write %s: %m", path), err);
	return draft_close(&draft, 0, err);
}

void memory_store(const struct memory *memory, const char *command)
{
	struct error err;
	char *path = path_of(command, &err);

	if (!path || write_file(path, memory->text, &err))
		notice("the tuning will not be remembered: %s", err.text);
	free(path);
}

void memory_add(struct memory *memory, const char *name, const char *value)
{
	append(memory->text, sizeof(memory->text), "%s %s\n", name, value);
}

struct knob_value memory_get(const struct memory *memory, const char *name)
{
	struct knob_value word = { "" };
	size_t length = strlen(name);

	for (const char *line = memory->text; *line; line += *line == '\n') {
		size_t size = strcspn(line, "\r\n");

		if (!strncmp(line, name, length) && line[length] == ' ' &&
		    size - length <= sizeof(word.text))
			snprintf(word.text, sizeof(word.text), "%.*s", (int)(size - length - 1),
				 line + length + 1);
		line += strcspn(line, "\n");
	}
	return word;
}
