// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/bottom_line.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/util.h"
#include "ui/keys.h"

#define FLASH_MS 6000
#define MAX_REPLY 4096 /* characters: a path */
#define MIN_REPLY_COLUMNS 10

void bottom_line_init(struct bottom_line *line)
{
	*line = (struct bottom_line){ .reply = editor_create(MAX_REPLY) };
}

void bottom_line_free(struct bottom_line *line)
{
	editor_destroy(line->reply);
}

void bottom_line_flash(struct bottom_line *line, const char *text)
{
	snprintf(line->flash, sizeof(line->flash), "%s", text);
	line->flash_until_ms = monotonic_ms() + FLASH_MS;
}

void bottom_line_ask(struct bottom_line *line, const char *question, const char *offer,
		     answer_fn *answer)
{
	snprintf(line->question, sizeof(line->question), "%s", question);
	editor_clear(line->reply);
	editor_insert(line->reply, offer ? offer : "");
	line->answer = answer;
	line->flash_until_ms = 0;
}

void bottom_line_key(struct bottom_line *line, int key, void *context)
{
	answer_fn *answer = line->answer;
	struct error err;
	char *text;

	if (key != KEY_RETURN) {
		editor_key(line->reply, key);
		return;
	}
	line->answer = NULL; /* first, since the answer may lead to another question */
	text = editor_take(line->reply);
	if (answer(context, text_trim(text), &err))
		bottom_line_flash(line, err.text);
	free(text);
}

static void draw_question(const struct bottom_line *line, struct area area)
{
	struct area room = area;
	int end;

	area_take_right(&room, MIN_REPLY_COLUMNS);
	end = draw_text(room, 0, 1, STYLE_WARNING, "%s ", line->question);
	area_take_left(&area, MIN(end, room.columns));
	editor_draw(line->reply, area);
}

void bottom_line_draw(const struct bottom_line *line, struct area area,
		      const struct screen_client *client)
{
	if (line->answer)
		draw_question(line, area);
	else if (monotonic_ms() < line->flash_until_ms)
		draw_text(area, 0, 1, STYLE_WARNING, "%s", line->flash);
	else
		draw_text(area, 0, 1, STYLE_FAINT, "^G help  ^C quit%s  %s",
			  client->stop ? "  Esc stop" : "", client->hints ? client->hints : "");
}
