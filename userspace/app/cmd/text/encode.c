// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "cmd/common.h"
#include "cmd/text/file.h"
#include "cmd/text/options.h"
#include "modes/text_modes.h"

#define CHUNK 4800
#define MAX_TEXT 100000 /* bytes: some five hours of RTTY */
#define GAP_S 0.1 /* before and after the transmission */

static void set_line(struct text_source *source, const char *text)
{
	char *line = xasprintf("%s\n", text);

	free(source->line);
	source->next = source->line =
		text_spell(source->mode, &source->params, line, &source->changes);
	free(line);
}

/* Returns false at the end of the text. */
static bool read_line(struct text_source *source)
{
	const char *line;
	int result = source->ended ? 0 : script_next(source->script, &line, source->err);

	if (result > 0) {
		set_line(source, line);
		if (source->vet)
			source->vet(source);
		return true;
	}
	source->result = MIN(source->result, result);
	source->ended = true;
	if (!source->ending)
		return false;
	set_line(source, source->ending);
	source->ending = NULL;
	return true;
}

int text_source_next(void *context)
{
	struct text_source *source = context;

	if (source->heading && *source->heading)
		return *source->heading++;
	while (!*source->next)
		if (!read_line(source))
			return -1;
	return *source->next++;
}

static void ignore_sent(void *context, char c, uint64_t at)
{
	(void)at;
	text_ignore(context, c);
}

int text_send(struct text_source *source, struct audio_output *output, struct error *err)
{
	struct text_events events = { source, text_ignore, text_source_next, ignore_sent };
	struct text_modem *modem = source->mode->create(&source->params, &events);
	float samples[CHUNK];
	struct text_burst burst = { .horizon = INT64_MAX, .samples = samples, .max = CHUNK };
	int result = 0;

	source->mode->command(modem, TEXT_START);
	source->mode->command(modem, TEXT_FINISH);
	while (!result && !burst.last && source->mode->transmit(modem, &burst)) {
		for (size_t i = 0; i < burst.count; i++)
			samples[i] *= TEXT_FILE_LEVEL;
		result = audio_output_write(output, samples, burst.count, err);
	}
	source->mode->destroy(modem);
	return result;
}

static int write_audio(struct text_source *source, const struct args *args, text_sender_fn *send,
		       struct error *err)
{
	struct audio_output *output = open_output(args, TEXT_RATE_HZ, err);
	int result;

	if (!output)
		return -1;
	if (!read_line(source) || source->ended)
		result = source->result ? -1 : fail(err, "there is no text to send");
	else if (audio_output_silence(output, GAP_S, err) || send(source, output, err) ||
		 source->result)
		result = -1;
	else
		result = audio_output_silence(output, GAP_S, err);
	return audio_output_close(output, result, err);
}

int text_encode(struct text_source *source, const struct args *args, text_sender_fn *send,
		struct error *err)
{
	double highest_hz;
	int result;

	source->params = source->mode->defaults;
	source->err = err;
	if (text_params_from_args(args, &source->params, err))
		return -1;
	highest_hz = source->params.center_hz + source->params.shift_hz / 2;
	if (args_number(args, "rate", TEXT_RATE_HZ) <= 2 * highest_hz)
		return fail_usage(err, "a tone of %g Hz needs a --rate above %g", highest_hz,
				  2 * highest_hz);
	source->script = script_open(args_operand(args, 0), MAX_TEXT, NULL, NULL, err);
	if (!source->script)
		return -1;

	result = write_audio(source, args, send, err);
	if (!result && source->changes.count)
		notice("%s cannot send %zu of the characters; the nearest were sent instead: %s",
		       source->mode->name, source->changes.count, source->changes.list);
	script_close(source->script);
	free(source->line);
	return result;
}

int text_encode_run(const struct command *command, const struct args *args, struct error *err)
{
	return text_encode(&(struct text_source){ .mode = command->data }, args, text_send, err);
}
