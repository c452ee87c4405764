// SPDX-License-Identifier: GPL-2.0-or-later
/* Text as it comes, or as a JSON object for each line or message. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "base/escape.h"
#include "base/text.h"
#include "base/util.h"
#include "cmd/modes/outlet.h"

#define LONGEST_JSON_LINE 1024

struct lines {
	struct decoding decoding;
	bool json;
	bool begun;
	struct escaper escaper;
	size_t length;
	char text[MESSAGE_LONGEST];
};

static struct lines *lines_of(struct decoding *decoding)
{
	return container_of(decoding, struct lines, decoding);
}

static int open_lines(struct decoding *decoding, const struct args *args)
{
	lines_of(decoding)->json = args_has(args, "json");
	return 0;
}

/* @before and @after are members, with their commas, to go round the text. */
static void print_json(struct lines *lines, const char *before, const char *after)
{
	const struct port *port = lines->decoding.port;
	struct modem_status status = port_status(port);

	printf("{\"time\":%.1f,\"mode\":\"%s\",\"center_hz\":%.1f,\"speed\":%.2f,",
	       port_seconds(port), port->setup.mode->name, status.center_hz, status.speed);
	if (status.to_mark_hz != 0)
		printf("\"mark_hz\":%.1f,\"space_hz\":%.1f,", status.center_hz + status.to_mark_hz,
		       status.center_hz - status.to_mark_hz);
	printf("\"snr_db\":%.1f,%s\"text\":", isfinite(status.snr_db) ? status.snr_db : 0, before);
	json_put_string(stdout, lines->text, lines->length);
	printf("%s}\n", after);
	lines->length = 0;
}

static void take_character(struct lines *lines, char c, bool messages)
{
	/* Transmissions begin with a new line, which is no part of their text. */
	lines->begun |= c != '\n';
	lines->decoding.found |= !isspace((unsigned char)c);
	if (!lines->begun)
		return;
	if (!lines->json)
		fputs(escape(&lines->escaper, c).text, stdout);
	else if (messages || c != '\n')
		lines->text[lines->length++] = c;
	if (lines->json && !messages && (c == '\n' || lines->length == LONGEST_JSON_LINE))
		print_json(lines, "", c == '\n' ? ",\"newline\":true" : ",\"newline\":false");
}

static void end_message(struct lines *lines, const struct message_end *message)
{
	lines->decoding.found = true;
	if (message->shown && lines->json) {
		print_json(lines, message->json, "");
	} else if (message->shown && !message->continues) {
		fputs(escape_line_end(&lines->escaper).text, stdout);
		if (message->complete)
			putchar('\n');
	}
}

static void take(struct decoding *decoding, const struct event *event)
{
	bool messages = decoding->port->setup.mode->abilities & MODE_MESSAGES;
	struct lines *lines = lines_of(decoding);

	if (event->kind == EVENT_TEXT)
		take_character(lines, event->c, messages);
	else if (event->kind == EVENT_MESSAGE)
		end_message(lines, event->message);
	else if (event->kind == EVENT_PAUSE && lines->length && !messages)
		print_json(lines, "", ",\"newline\":false");
}

static void finish(struct decoding *decoding)
{
	fputs(escape_line_end(&lines_of(decoding)->escaper).text, stdout);
}

static void nothing(const struct decoding *decoding, char *text, size_t size)
{
	append(text, size, "no text was found in %.1f s of audio", port_seconds(decoding->port));
}

static const struct option_spec options[] = {
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each line; in NAVTEX, each message" },
	{ 0 },
};

const struct outlet text_outlet = {
	.options = { options },
	.size = sizeof(struct lines),
	.open = open_lines,
	.take = take,
	.finish = finish,
	.nothing = nothing,
};
