// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode: any mode, from a file, a pipe or a live card. */
#include <stdlib.h>

#include "cmd/common.h"
#include "cmd/modes/each.h"
#include "cmd/modes/outlet.h"
#include "port/on_card.h"
#include "port/on_file.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"
#include "program/stop.h"

#define WAIT_MS 100

static const struct outlet *const outlets[] = {
	[MODE_TEXT] = &text_outlet,
	[MODE_FRAMES] = &frame_outlet,
	[MODE_PICTURES] = &picture_outlet,
};

static void take(void *context, const struct event *event)
{
	struct decoding *decoding = context;

	if (event->kind == EVENT_NEWS)
		notice("%s", event->words);
	else
		decoding->outlet->take(decoding, event);
}

static void tell_of_nothing(const struct decoding *decoding)
{
	const struct setup *setup = &decoding->port->setup;
	const char *advice = setup->mode->advice ? setup->mode->advice(&setup->params) : NULL;
	char text[128] = "";

	decoding->outlet->nothing(decoding, text, sizeof(text));
	notice("%s%s%s", text, advice ? "; " : "", advice ? advice : "");
}

/*
 * Takes over @port, which is NULL if it could not be made. On a stop, an input
 * gives what it was holding back and then ends; only an @endless card is left.
 */
static int drain(struct decoding *decoding, struct port *port, bool endless)
{
	const struct outlet *outlet = decoding->outlet;
	enum card_result result = CARD_IDLE;

	if (!port)
		return -1;
	decoding->port = port;
	if (outlet->start)
		decoding->result = outlet->start(decoding);
	while (result >= CARD_IDLE && !decoding->result && !(endless && stop_requested())) {
		result = port_run(port, WAIT_MS, decoding->err);
		if (result >= CARD_IDLE && !decoding->result && outlet->tend)
			outlet->tend(decoding, result == CARD_IDLE);
		if (result >= CARD_IDLE && !decoding->result)
			decoding->result = flush_output(decoding->err);
	}
	port_finish(port);
	if (outlet->finish)
		outlet->finish(decoding);
	if (result != CARD_FAILED && !decoding->result && !decoding->found)
		tell_of_nothing(decoding);
	port_close(port);
	decoding->port = NULL;
	return result == CARD_FAILED ? -1 : decoding->result;
}

static int decode_card(struct decoding *decoding, const struct setup *setup,
		       const struct args *args)
{
	struct audio_source source = source_for(args, setup, true, &program_host);
	struct card *card = open_card(args, &source, OPEN_RECONNECT | OPEN_LISTEN, decoding->err);
	struct sink sink = { decoding, take };
	int result =
		card ? drain(decoding, port_on_card(card, setup, &sink, decoding->err), true) : -1;

	card_close(card);
	return result;
}

static int decode_file(struct decoding *decoding, const struct setup *setup,
		       const struct args *args)
{
	struct audio_source source = source_for(args, setup, true, &program_host);
	struct sink sink = { decoding, take };
	struct audio_input *input;
	int result;

	source.path = args_operand(args, 0);
	input = audio_input_open(&source, setup->mode->rate_hz, decoding->err);
	if (!input)
		return -1;
	decoding->total_s = audio_input_seconds(input);
	stop_defer_signals();
	result = drain(decoding, port_on_input(input, setup, &sink, decoding->err), false);
	if (!result)
		result = flush_output(decoding->err);
	if (!result && !decoding->found)
		audio_input_advise(input);
	audio_input_close(input);
	return result;
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	const struct mode *mode = command->data;
	const struct outlet *outlet = outlets[mode->content];
	bool live = args_has(args, "card");
	struct decoding *decoding;
	struct setup setup;
	int result = -1;

	if (live == !!args_operand(args, 0))
		return fail_usage(
			err, "'fxb decode %s' needs FILE|- or --card%s; see 'fxb decode %s --help'",
			mode->name, live ? ", but not both" : "", mode->name);
	if (setup_from_args(&setup, mode, MODE_DECODE, args, err))
		return -1;

	decoding = xcalloc(1, outlet->size);
	*decoding = (struct decoding){ outlet, .err = err };
	if (!outlet->open || !outlet->open(decoding, args))
		result = live ? decode_card(decoding, &setup, args) :
				decode_file(decoding, &setup, args);
	if (outlet->close)
		outlet->close(decoding);
	free(decoding);
	return result;
}

static const struct option_spec live_options[] = {
	{ "card", OPTION_PATH, "SPEC",
	  "in place of a file, listen to this card, named as for fxb tnc", .input = true },
	{ "speed", OPTION_NUMBER, "X", "with --card file:PATH, play it at X times real time", 0.1,
	  10000 },
	{ 0 },
};

static struct command model_for(const struct mode *mode)
{
	const struct outlet *outlet = outlets[mode->content];
	struct command model = {
		.usage = { "FILE|-", .max_operands = 1, .details = outlet->details,
			   .options = { input_options, iq_options, sdr_options, live_options } },
		.run = run,
	};

	usage_add(&model.usage, outlet->options);
	return model;
}

struct command decode_command = {
	.name = "decode",
	.usage.operands = "MODE [options] FILE|-",
	.usage.summary = "turn a recording, a pipe or a radio into frames, text or pictures",
	.usage.example = "fxb decode afsk1200 recording.wav\n"
			 "rtl_fm -f 144.8M -s 24k | fxb decode afsk1200 --rate 24000 -\n"
			 "fxb decode navtex --card alsa:hw:1",
};

void decode_complete(void)
{
	decode_command.modes = command_for_each_mode(MODE_DECODE, model_for);
}
