// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode: any mode, from a file, a pipe or a live card, to lines, JSON, a capture or PNGs. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/fax/album.h"
#include "cmd/modes/print.h"
#include "net/capture.h"
#include "port/on_card.h"
#include "port/on_file.h"
#include "program/host.h"
#include "program/notice.h"
#include "program/stop.h"

#define WAIT_MS 100
#define WRAP 50 /* characters: with its label and a last word, a line then fits 80 columns */
#define BUSY_KEEP_MS 10000 /* input that comes fast can be read again */
#define PROGRESS_MS 300
#define LOGGED_PROGRESS_MS 5000

struct decoding {
	const struct args *args;
	struct audio_input *input; /* or else: */
	struct card *card;
	struct port *port;
	bool json;
	bool found;
	int result; /* a failure ends the decoding */
	struct error *err;

	/* Text. */
	bool begun;
	struct escaper escaper;
	struct lines lines; /* instead, for JSON or several signals */

	/* Frames. */
	struct capture *capture;
	int64_t start_us;

	/* Pictures. */
	struct album album;
	int64_t progress_ms;
};

static void put_line(void *context, const struct line *line)
{
	(((struct decoding *)context)->json ? print_line_json : print_line_labelled)(line);
}

static void take_text(struct decoding *decoding, const struct event *event)
{
	if (event->kind == EVENT_TEXT) {
		if (text_has_begun(&decoding->begun, event->c))
			print_running_text(escape(&decoding->escaper, event->c).text);
	} else if (event->kind == EVENT_MESSAGE && event->message->shown &&
		   !event->message->continues) {
		print_running_text(escape_line_end(&decoding->escaper).text);
		if (event->message->complete)
			putchar('\n');
	}
}

static int take_frame(struct decoding *decoding, const struct event *event)
{
	double seconds = (double)event->at / decoding->port->setup.mode->rate_hz;

	if (decoding->json)
		print_frame_json(decoding->port, event);
	else
		print_frame(decoding->port, event, args_has(decoding->args, "verbose"));
	if (flush_output(decoding->err))
		return -1;
	if (!decoding->capture)
		return 0;
	return capture_write(decoding->capture, decoding->start_us + (int64_t)(seconds * 1e6),
			     event->frame->data, event->frame->size, decoding->err);
}

static int take_picture(struct decoding *decoding, const struct event *event)
{
	struct album *album = &decoding->album;
	char *summary = NULL;
	int result;

	if (!album->path) {
		notice("a picture was not kept, for want of -o OUT.png: %s",
		       event->drawing->description);
		return 0;
	}
	result = album_finish(album, decoding->port, event->drawing, &summary, decoding->err);
	if (!result)
		notice("%s", summary);
	if (!result && decoding->json)
		print_picture_json(decoding->port, event, album->current);
	else if (!result && strcmp(album->path, "-") != 0)
		album_print_name(album);
	free(summary);
	return result ? result : flush_output(decoding->err);
}

static void announce(const struct decoding *decoding, const struct track *track)
{
	bool unkept = track->verdict.setup.mode->content == MODE_PICTURES && !decoding->album.path;
	char words[200];

	track_describe(track, words, sizeof(words));
	notice("%s%s", words, unkept ? "; give -o OUT.png to keep the picture" : "");
}

static void take(void *context, const struct event *event)
{
	struct decoding *decoding = context;

	decoding->found |= event->kind == EVENT_FRAME || event->kind == EVENT_PICTURE ||
			   event->kind == EVENT_MESSAGE || event->kind == EVENT_FOUND ||
			   (event->kind == EVENT_TEXT && !isspace((unsigned char)event->c));
	if (event->kind == EVENT_NEWS && event->track)
		notice("%.0f Hz: %s", event->status->center_hz, event->words);
	else if (event->kind == EVENT_NEWS)
		notice("%s", event->words);
	else if (event->kind == EVENT_FOUND)
		announce(decoding, event->track);
	else if (event->kind == EVENT_FRAME && !decoding->result)
		decoding->result = take_frame(decoding, event);
	else if (event->kind == EVENT_PICTURE && !decoding->result)
		decoding->result = take_picture(decoding, event);
	else if (!decoding->json && !event->track)
		take_text(decoding, event);
	else if (lines_take(&decoding->lines, decoding->port, event))
		decoding->result = fail_memory(decoding->err);

	if (event->kind == EVENT_PICTURE)
		free(event->drawing->picture);
}

static void show_progress(struct decoding *decoding)
{
	double total_s = decoding->input ? audio_input_seconds(decoding->input) : 0;
	double read_s = port_seconds(decoding->port);
	size_t lines = port_status(decoding->port).lines;
	char text[80] = "";

	if (monotonic_ms() - decoding->progress_ms <
	    (isatty(STDERR_FILENO) ? PROGRESS_MS : LOGGED_PROGRESS_MS))
		return;
	decoding->progress_ms = monotonic_ms();
	append(text, sizeof(text), "%.0f", read_s / 60);
	if (total_s >= read_s)
		append(text, sizeof(text), " of %.0f", total_s / 60);
	append(text, sizeof(text), " minutes read");
	if (lines)
		append(text, sizeof(text), ", picture %u has %zu lines",
		       decoding->album.pictures + 1, lines);
	notice_progress(text);
}

/* A picture is kept from its first lines on. */
static int tend_album(struct decoding *decoding, bool idle)
{
	if (!idle)
		show_progress(decoding);
	if (!album_due(&decoding->album, decoding->port, idle ? 0 : BUSY_KEEP_MS))
		return 0;
	return album_keep(&decoding->album, decoding->port, decoding->err);
}

static void tell_of_nothing(const struct decoding *decoding)
{
	const struct setup *setup = &decoding->port->setup;
	const struct mode *mode = setup->mode;
	const char *advice = mode->advice ? mode->advice(&setup->params) : NULL;
	double seconds = port_seconds(decoding->port);
	char text[128];

	if (mode->content == MODE_ANYTHING)
		snprintf(text, sizeof(text), "signal of a known mode was found in %.1f s", seconds);
	else if (mode->content == MODE_TEXT)
		snprintf(text, sizeof(text), "text was found in %.1f s of audio", seconds);
	else if (mode->content == MODE_FRAMES)
		snprintf(text, sizeof(text), "%s frame was found in %.1f s of audio", mode->name,
			 seconds);
	else
		snprintf(text, sizeof(text), "%s picture was found, and no file written",
			 mode->name);
	notice("no %s%s%s", text, advice ? "; " : "", advice ? advice : "");
	if (decoding->input)
		audio_input_advise(decoding->input);
}

/* On a stop, an input gives what it was holding back and then ends; a card is just left. */
static int drain(struct decoding *decoding)
{
	enum card_result result = CARD_IDLE;

	while (result >= CARD_IDLE && !decoding->result && !(decoding->card && stop_requested())) {
		result = port_run(decoding->port, WAIT_MS, decoding->err);
		if (result >= CARD_IDLE && !decoding->result && decoding->album.path)
			decoding->result = tend_album(decoding, result == CARD_IDLE);
		if (result >= CARD_IDLE && !decoding->result)
			decoding->result = flush_output(decoding->err);
	}
	port_finish(decoding->port);
	print_running_text(escape_line_end(&decoding->escaper).text);
	notice_progress(NULL);
	if (result == CARD_FAILED || decoding->result)
		return -1;
	if (!decoding->found)
		tell_of_nothing(decoding);
	return flush_output(decoding->err);
}

static int open_album(struct album *album, const struct mode *mode, const struct args *args,
		      struct error *err)
{
	*album = (struct album){
		.path = args_text(args, "output", NULL),
		.overwrite = args_has(args, "force"),
		.palette = args_choice(args, "palette", PALETTE_GREY),
	};
	if (!album->path && mode->content == MODE_PICTURES)
		return fail_usage(err, "say where the picture goes, with -o OUT.png");
	if (!album->path)
		return 0;
	if (!strcmp(album->path, "-") && mode->content == MODE_ANYTHING)
		return fail_usage(err, "the text goes to standard output: give -o OUT.png");
	stop_catch_signals();
	return album_open(album, err);
}

static struct port *open_port(struct decoding *decoding, const struct setup *setup,
			      struct error *err)
{
	struct audio_source source = source_for(decoding->args, setup, true, &program_host);
	struct sink sink = { decoding, take };

	source.path = args_text(decoding->args, "card", args_operand(decoding->args, 0));
	if (args_has(decoding->args, "card") && !source_needs_no_card(&source)) {
		source.path = NULL;
		decoding->card =
			open_card(decoding->args, &source, OPEN_RECONNECT | OPEN_LISTEN, err);
		return decoding->card ? port_on_card(decoding->card, setup, &sink, err) : NULL;
	}
	decoding->input = audio_input_open(&source, setup->mode->rate_hz, err);
	if (!decoding->input)
		return NULL;
	stop_defer_signals();
	return port_on_input(decoding->input, setup, &sink, err);
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	const struct mode *mode = command->data;
	const char *pcap = args_text(args, "pcap", NULL);
	bool live = args_has(args, "card");
	struct decoding decoding = {
		args,
		.json = args_has(args, "json"),
		.err = err,
		.lines = { put_line, &decoding, args_has(args, "json") },
		.start_us = capture_now_us(),
		.progress_ms = monotonic_ms(),
	};
	struct setup setup;
	int result;

	if (live == !!args_operand(args, 0))
		return fail_usage(
			err, "'fxb decode %s' needs FILE|- or --card%s; see 'fxb decode %s --help'",
			mode->name, live ? ", but not both" : "", mode->name);
	if (!decoding.json && isatty(STDOUT_FILENO))
		decoding.lines.wrap = WRAP;
	if (setup_from_args(&setup, mode, MODE_DECODE, args, err))
		return -1;

	if (!open_album(&decoding.album, mode, args, err))
		decoding.port = open_port(&decoding, &setup, err);
	/* Not before the input has opened, so that a mistake there leaves no empty capture. */
	if (decoding.port && pcap)
		decoding.capture = capture_open(pcap, &program_host, err);
	result = decoding.port && (!pcap || decoding.capture) ? port_vet(decoding.port, err) : -1;
	if (!result)
		result = drain(&decoding);

	port_close(decoding.port);
	card_close(decoding.card);
	audio_input_close(decoding.input);
	capture_close(decoding.capture);
	album_close(&decoding.album);
	lines_release(&decoding.lines);
	return result;
}

static const struct option_spec text_options[] = {
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each line; in NAVTEX, each message" },
	{ 0 },
};

static const struct option_spec frame_options[] = {
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each frame" },
	{ "verbose", OPTION_FLAG, NULL,
	  "give each frame's time, level, twist and offset on standard error", 0, 0, 'v' },
	{ "pcap", OPTION_PATH, "FILE", "also add the frames to a capture, for Wireshark" },
	{ 0 },
};

static const struct option_spec anything_options[] = {
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each line, frame and picture" },
	{ "pcap", OPTION_PATH, "FILE", "also add the frames to a capture, for Wireshark" },
	{ 0 },
};

static const struct option_spec picture_options[] = {
	{ "output", OPTION_PATH, "FILE",
	  "the PNG to write; further pictures become FILE-2.png and so on", 0, 0, 'o' },
	{ "force", OPTION_FLAG, NULL, "overwrite pictures that exist" },
	{ 0 },
};

static const struct option_spec live_options[] = {
	{ "card", OPTION_PATH, "SPEC",
	  "in place of a file, listen to this card, named as for fxb tnc", .input = true },
	{ 0 },
};

static struct command model_for(const struct mode *mode)
{
	static const struct option_spec *const own[][4] = {
		[MODE_TEXT] = { text_options },
		[MODE_FRAMES] = { frame_options },
		[MODE_PICTURES] = { picture_options, album_options },
		[MODE_ANYTHING] = { anything_options, picture_options, album_options },
	};
	struct command model = {
		.usage = { "FILE|-", .max_operands = 1,
			   .options = { input_options, iq_options, sdr_options, live_options,
					speed_options } },
		.run = run,
	};

	if (mode->content == MODE_FRAMES)
		model.usage.details =
			"Prints each frame as a line, SRC>DST,VIA*:payload, with unprintable bytes as <0x0d>.";
	usage_add(&model.usage, own[mode->content]);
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
