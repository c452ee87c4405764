// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/modes/script.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"
#include "program/host.h"

#define PAUSE_MS 400

struct script {
	struct text_reader *reader;
	script_check_fn *check;
	void *context;
	bool ended;

	char *lines; /* one string after another */
	size_t size;
	size_t taken;
};

static int read_until_pause(struct script *script, struct error *err)
{
	FILE *lines;
	char *line;
	int result;

	free(script->lines);
	script->taken = 0;
	lines = xcheck(open_memstream(&script->lines, &script->size));
	while ((result = text_read_line(script->reader, &line, err)) > 0) {
		if (script->check && script->check(script->context, line, err)) {
			result = text_fail(script->reader, err, "%s", err->text);
			break;
		}
		fwrite(line, 1, strlen(line) + 1, lines);
		if (text_paused(script->reader, PAUSE_MS))
			break;
	}
	fclose(lines);
	script->ended = !result;
	return MIN(result, 0);
}

struct script *script_open(const char *path, size_t limit, script_check_fn *check, void *context,
			   struct error *err)
{
	struct text_reader *reader = text_open(path ? path : "-", &program_host, err);
	struct script *script;

	if (!reader)
		return NULL;
	text_prepare_to_send(reader, limit);
	script = xcalloc(1, sizeof(*script));
	*script = (struct script){ reader, check, context };
	return script;
}

void script_close(struct script *script)
{
	text_close(script->reader);
	free(script->lines);
	free(script);
}

int script_next(struct script *script, const char **line, struct error *err)
{
	if (script->taken == script->size && !script->ended && read_until_pause(script, err))
		return -1;
	if (script->taken == script->size)
		return 0;
	*line = script->lines + script->taken;
	script->taken += strlen(*line) + 1;
	return 1;
}
