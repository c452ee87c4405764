// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/footer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"
#include "program/host.h"
#include "ui/editor.h"
#include "ui/fields.h"
#include "ui/keys.h"

#define FLASH_MS 6000
#define COMPLAINT_MS 1500 /* how long one lasts, if the operator has gone on to something else */
#define MAX_FLASH_ROWS 4
#define MAX_REPLY 4096 /* characters: a path */
#define MIN_REPLY_COLUMNS 10

static struct footer {
	char question[128];
	struct editor *reply;
	answer_fn *answer; /* set while a question is open */
	char flash[sizeof(struct error)]; /* room for any error's text */
	int64_t flash_until_ms;
	bool complaining; /* the flash says why a key failed */
} footer;

void footer_open(void)
{
	footer = (struct footer){ .reply = editor_create(MAX_REPLY) };
}

void footer_close(void)
{
	editor_destroy(footer.reply);
	footer.reply = NULL;
}

void footer_flash(const char *format, ...)
{
	va_list ap;

	va_start(ap, format);
	vsnprintf(footer.flash, sizeof(footer.flash), format, ap);
	va_end(ap);
	footer.flash_until_ms = monotonic_ms() + FLASH_MS;
	footer.complaining = false;
}

void footer_complain(const char *text)
{
	footer_flash("%s", text);
	footer.complaining = true;
}

void footer_note_key(void)
{
	if (footer.complaining)
		footer.flash_until_ms -= FLASH_MS - COMPLAINT_MS;
	footer.complaining = false;
}

void footer_ask(const char *question, const char *offer, answer_fn *answer)
{
	snprintf(footer.question, sizeof(footer.question), "%s", question);
	editor_clear(footer.reply);
	editor_insert(footer.reply, offer ? offer : "");
	footer.answer = answer;
	footer.flash_until_ms = 0;
}

char *answer_read_file(const char *path, size_t limit, struct error *err)
{
	bool from_home = !strncmp(path, "~/", 2) && getenv("HOME");
	char *full_path = xasprintf("%s%s", from_home ? getenv("HOME") : "", path + from_home);
	struct stat status;
	char *text = NULL;

	/* Anything else could block, and hold up the card. */
	if (stat(full_path, &status))
		error_set(err, false, "cannot open %s: %m", path);
	else if (!S_ISREG(status.st_mode) || !strcmp(path, "-"))
		error_set(err, false, "%s is not a plain file", path);
	else
		text = text_read_file(full_path, limit, &program_host, err);
	free(full_path);
	return text;
}

static int give_answer(void *context, struct error *err)
{
	answer_fn *answer = footer.answer;
	char *text = editor_take(footer.reply);
	int result;

	footer.answer = NULL; /* first, since the answer may lead to another question */
	result = answer(context, text_trim(text), err);
	free(text);
	return result;
}

bool footer_is_asking(void)
{
	return footer.answer;
}

void footer_cancel(void)
{
	footer.answer = NULL;
}

int footer_take_key(int key, void *context, struct error *err)
{
	if (key == KEY_RETURN)
		return give_answer(context, err);
	editor_key(footer.reply, key);
	return 0;
}

static void draw_question(struct area area)
{
	struct area room = area;
	int end;

	area_take_right(&room, MIN_REPLY_COLUMNS);
	end = draw_shortened(room, 0, 1, STYLE_WARNING, footer.question) + 1;
	area_take_left(&area, end);
	editor_draw(footer.reply, area);
}

static void draw_hints(struct area row, const struct screen_client *client)
{
	struct fields fields = { 0 };

	fields_split(&fields, FIELD_VITAL, "^G help  ^C quit");
	fields_add(&fields, FIELD_VITAL, "%s", client->stop ? "Esc stop" : "");
	fields_split(&fields, FIELD_USEFUL, client->hints ? client->hints : "");
	fields_draw(&fields, row, 1, STYLE_FAINT);
}

static bool is_flashing(void)
{
	return !footer.answer && monotonic_ms() < footer.flash_until_ms;
}

int footer_rows(int columns)
{
	return is_flashing() ? MIN(draw_wrapped_rows(footer.flash, columns - 1), MAX_FLASH_ROWS) :
			       1;
}

void footer_draw(struct area area, const struct screen_client *client)
{
	draw_fill(area, STYLE_PLAIN, ' ');
	if (footer.answer) {
		draw_question(area);
	} else if (is_flashing()) {
		area_take_left(&area, 1);
		draw_wrapped(area, STYLE_WARNING, footer.flash);
	} else {
		draw_hints(area, client);
	}
}
