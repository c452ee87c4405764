// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode navtex, fxb encode navtex. */
#include "modes/teleprinter/amtor/navtex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "cmd/common.h"
#include "cmd/text/file.h"
#include "cmd/text/options.h"
#include "cmd/text/printer.h"
#include "modes/text_modes.h"

#define LONGEST_JSON_TEXT 16384 /* 40 minutes on the air, where a station has ten */

struct message_sink {
	struct text_sink sink;
	struct navtex navtex;
	struct text_printer printer;
	char text[LONGEST_JSON_TEXT];
	size_t length;
};

static void print_text(void *context, char c)
{
	struct message_sink *messages = context;

	text_printer_put(&messages->printer, c);
}

static void print_end(void *context, const struct navtex_message *message)
{
	struct message_sink *messages = context;

	text_printer_end_line(&messages->printer);
	if (message->complete)
		putchar('\n');
}

static void print_json(void *context, const struct navtex_message *message)
{
	struct message_sink *messages = context;
	const char *id = message->id;

	putchar('{');
	text_sink_put_json(&messages->sink);
	if (*id)
		printf("\"id\":\"%s\",\"station\":\"%c\",\"subject\":\"%c\",\"topic\":\"%s\",\"serial\":%ld,",
		       id, id[0], id[1], navtex_subject(id[1]), strtol(id + 2, NULL, 10));
	printf("\"complete\":%s,\"lost\":%zu,\"text\":", message->complete ? "true" : "false",
	       message->lost);
	json_put_string(stdout, messages->text, messages->length);
	puts("}");
	messages->length = 0;
}

static void keep_text(void *context, char c)
{
	struct message_sink *messages = context;

	if (messages->length == sizeof(messages->text))
		print_json(messages, &messages->navtex.message);
	messages->text[messages->length++] = c;
}

static void tell_dropped(void *context, const char *id, const char *reason)
{
	(void)context;
	notice("dropped %s: %s", *id ? id : "a message", reason);
}

static void put(struct text_sink *sink, char c)
{
	navtex_put(&container_of(sink, struct message_sink, sink)->navtex, c, sink->time_s);
}

static void finish(struct text_sink *sink)
{
	struct navtex *navtex = &container_of(sink, struct message_sink, sink)->navtex;

	navtex_finish(navtex);
	navtex_forget(navtex);
}

static int get_letters(const struct args *args, const char *option, const char **letters,
		       struct error *err)
{
	*letters = args_text(args, option, NULL);
	for (const char *c = *letters; c && *c; c++)
		if (!isascii(*c) || (!isalpha(*c) && !strchr(", ", *c)))
			return fail_usage(err, "--%s is a list of letters such as ABE, not '%.40s'",
					  option, *letters);
	return 0;
}

static int run_decode(const struct command *command, const struct args *args, struct error *err)
{
	struct message_sink messages = { { put, NULL, finish } };
	struct navtex_filter *filter = &messages.navtex.filter;
	bool json = args_has(args, "json");

	if (get_letters(args, "stations", &filter->stations, err) ||
	    get_letters(args, "subjects", &filter->subjects, err))
		return -1;
	filter->repeats = args_has(args, "repeats");
	messages.navtex.events =
		(struct navtex_events){ &messages, json ? keep_text : print_text,
					json ? print_json : print_end, tell_dropped };
	return text_decode(command->data, args, &messages.sink, err);
}

static int send_as_written(struct text_source *source, struct audio_output *output,
			   struct error *err)
{
	if (*source->next != '\n' && !strcasestr(source->next, NAVTEX_START))
		notice("NAVTEX receivers will not show text with no ZCZC line; --id adds one");
	return text_send(source, output, err);
}

static void warn_of_markers(struct text_source *source)
{
	if (!strcasestr(source->line, NAVTEX_START) && !strcasestr(source->line, NAVTEX_END))
		return;
	notice("the text has ZCZC or NNNN in it, where receivers will end the message; --id adds both by itself");
	source->vet = NULL;
}

static int run_encode(const struct command *command, const struct args *args, struct error *err)
{
	struct text_source source = { .mode = command->data };
	const char *given = args_text(args, "id", NULL);
	char id[NAVTEX_ID_LENGTH + 2] = "", heading[sizeof(NAVTEX_START) + sizeof(id) + 1];

	if (!given)
		return text_encode(&source, args, send_as_written, err);

	for (size_t i = 0; i < sizeof(id) - 1 && given[i]; i++)
		id[i] = (char)toupper((unsigned char)given[i]);
	if (!navtex_is_id(id))
		return fail_usage(
			err,
			"--id is a station letter, a subject letter and two digits, such as EA39, not '%.20s'",
			given);
	snprintf(heading, sizeof(heading), NAVTEX_START " %s\n", id);
	source.vet = warn_of_markers;
	source.heading = heading;
	source.ending = NAVTEX_END "\n";
	return text_encode(&source, args, text_send, err);
}

static const struct option_spec decode_options[] = {
	{ "stations", OPTION_TEXT, "LETTERS", "show only messages from these stations" },
	{ "subjects", OPTION_TEXT, "LETTERS",
	  "show only these subjects, and the warnings A, B, D and L" },
	{ "repeats", OPTION_FLAG, NULL, "show a message again though it came cleanly before" },
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each message" },
	{ 0 },
};

static const struct option_spec encode_options[] = {
	{ "id", OPTION_TEXT, "ID", "send the text as this message, between ZCZC and NNNN" },
	{ 0 },
};

const struct command decode_navtex = {
	.name = "navtex",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "maritime safety messages",
		   .details = "It finds the signal by itself. A message is shown once, a lost "
			      "character is shown as *, and serial number 00 passes every filter.",
		   .example = "fxb decode navtex --stations EK recording.wav",
		   .options = { input_options, decode_options, fsk_options, receiver_options } },
	.run = run_decode,
	.data = &navtex_mode,
};

const struct command encode_navtex = {
	.name = "navtex",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "maritime safety messages",
		   .example = "echo 'GALE WARNING' | fxb encode navtex --id EB01 -o warning.wav",
		   .options = { output_options, encode_options, fsk_options } },
	.run = run_encode,
	.data = &navtex_mode,
};
