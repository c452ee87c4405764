// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>

#include "base/util.h"
#include "cmd/common.h"
#include "cmd/text/file.h"
#include "cmd/text/options.h"
#include "cmd/text/printer.h"
#include "modes/text_modes.h"

#define CHUNK 1200
#define PAUSE_MS 400 /* longer than live sources wait between blocks */
#define LONGEST_JSON_LINE 1024

struct line_sink {
	struct text_sink sink;
	struct text_printer printer;
	char line[LONGEST_JSON_LINE];
	size_t length;
};

static void on_received(void *context, char c)
{
	struct text_sink *sink = context;

	/* Transmissions begin with a new line, which is no part of their text. */
	sink->used |= c != '\n';
	sink->found |= !isspace((unsigned char)c);
	if (sink->used)
		sink->put(sink, c);
}

static void on_report(void *context, const char *news)
{
	(void)context;
	notice("%s", news);
}

static int decode(struct text_modem *modem, struct audio_input *input, struct text_sink *sink,
		  struct error *err)
{
	float samples[CHUNK];
	ssize_t count;

	while ((count = audio_input_read(input, samples, CHUNK, err)) > 0) {
		sink->time_s += (double)count / TEXT_RATE_HZ;
		modem->mode->receive(modem, samples, (size_t)count);
		if (flush_output(err))
			return -1;
		if (!audio_input_paused(input, PAUSE_MS))
			continue;

		modem->mode->flush(modem);
		if (sink->pause)
			sink->pause(sink);
		if (flush_output(err))
			return -1;
	}
	(modem->mode->finish ? modem->mode->finish : modem->mode->flush)(modem);
	sink->finish(sink);
	return (int)count;
}

int text_decode(const struct text_mode *mode, const struct args *args, struct text_sink *sink,
		struct error *err)
{
	struct text_events events = { sink, on_received, text_nothing_to_send,
				      .report = on_report };
	struct text_params params = mode->defaults;
	struct audio_input *input;
	struct text_modem *modem;
	int result;

	if (text_params_from_args(args, &params, err))
		return -1;
	params.search = text_search_from_args(args);
	input = open_input(args, TEXT_RATE_HZ, err);
	if (!input)
		return -1;

	sink->modem = modem = mode->create(&params, &events);
	result = decode(modem, input, sink, err);
	if (!result && !sink->found)
		notice("no text was found in %.1f s of audio%s", sink->time_s,
		       params.search & TEXT_SEARCH_CENTER && params.search & TEXT_SEARCH_POLARITY ?
			       "" :
			       "; try it with no tuning options");
	mode->destroy(modem);
	audio_input_close(input);
	return result;
}

void text_sink_put_json(const struct text_sink *sink)
{
	struct text_status status = { 0 };

	sink->modem->mode->status(sink->modem, &status);
	printf("\"time\":%.1f,\"mode\":\"%s\",\"center_hz\":%.1f,\"speed\":%.2f,", sink->time_s,
	       sink->modem->mode->name, status.center_hz, status.speed);
	if (status.to_mark_hz != 0)
		printf("\"mark_hz\":%.1f,\"space_hz\":%.1f,", status.center_hz + status.to_mark_hz,
		       status.center_hz - status.to_mark_hz);
	printf("\"snr_db\":%.1f,", isfinite(status.snr_db) ? status.snr_db : 0);
}

static void put_plain(struct text_sink *sink, char c)
{
	text_printer_put(&container_of(sink, struct line_sink, sink)->printer, c);
}

static void finish_plain(struct text_sink *sink)
{
	text_printer_end_line(&container_of(sink, struct line_sink, sink)->printer);
}

static void print_json(struct line_sink *lines, bool newline)
{
	putchar('{');
	text_sink_put_json(&lines->sink);
	fputs("\"text\":", stdout);
	json_put_string(stdout, lines->line, lines->length);
	printf(",\"newline\":%s}\n", newline ? "true" : "false");
	lines->length = 0;
}

static void put_json(struct text_sink *sink, char c)
{
	struct line_sink *lines = container_of(sink, struct line_sink, sink);

	if (c != '\n')
		lines->line[lines->length++] = c;
	if (c == '\n' || lines->length == sizeof(lines->line))
		print_json(lines, c == '\n');
}

static void finish_json(struct text_sink *sink)
{
	struct line_sink *lines = container_of(sink, struct line_sink, sink);

	if (lines->length)
		print_json(lines, false);
}

int text_decode_run(const struct command *command, const struct args *args, struct error *err)
{
	struct line_sink lines = { { put_plain, NULL, finish_plain } };

	if (args_has(args, "json"))
		lines.sink = (struct text_sink){ put_json, finish_json, finish_json };
	return text_decode(command->data, args, &lines.sink, err);
}
