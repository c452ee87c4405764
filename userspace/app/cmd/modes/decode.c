// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode: any mode, from a file, a pipe or a live card, to lines, JSON, a capture or PNGs. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/fax/album.h"
#include "net/capture.h"
#include "net/frame_text.h"
#include "port/on_card.h"
#include "port/on_file.h"
#include "program/host.h"
#include "program/notice.h"
#include "program/stop.h"

#define WAIT_MS 100
#define LONGEST_JSON_LINE 1024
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
	size_t length; /* of the line or message that waits to be JSON */
	char text[MESSAGE_LONGEST];

	/* Frames. */
	struct capture *capture;
	int64_t start_us;

	/* Pictures. */
	struct album album;
	int64_t progress_ms;
};

static bool has_messages(const struct decoding *decoding)
{
	return decoding->port->setup.mode->abilities & MODE_MESSAGES;
}

/* @before and @after are members, with their commas, to go round the text. */
static void print_json(struct decoding *decoding, const char *before, const char *after)
{
	const struct port *port = decoding->port;
	struct modem_status status = port_status(port);

	printf("{\"time\":%.1f,\"mode\":\"%s\",\"center_hz\":%.1f,\"speed\":%.2f,",
	       port_seconds(port), port->setup.mode->name, status.center_hz, status.speed);
	if (status.to_mark_hz != 0)
		printf("\"mark_hz\":%.1f,\"space_hz\":%.1f,", status.center_hz + status.to_mark_hz,
		       status.center_hz - status.to_mark_hz);
	printf("\"snr_db\":%.1f,%s\"text\":", isfinite(status.snr_db) ? status.snr_db : 0, before);
	json_put_string(stdout, decoding->text, decoding->length);
	printf("%s}\n", after);
	decoding->length = 0;
}

static void take_character(struct decoding *decoding, char c)
{
	bool messages = has_messages(decoding);

	/* Transmissions begin with a new line, which is no part of their text. */
	decoding->begun |= c != '\n';
	decoding->found |= !isspace((unsigned char)c);
	if (!decoding->begun)
		return;
	if (!decoding->json)
		print_running_text(escape(&decoding->escaper, c).text);
	else if (messages || c != '\n')
		decoding->text[decoding->length++] = c;
	if (decoding->json && !messages && (c == '\n' || decoding->length == LONGEST_JSON_LINE))
		print_json(decoding, "", c == '\n' ? ",\"newline\":true" : ",\"newline\":false");
}

static void end_message(struct decoding *decoding, const struct message_end *message)
{
	decoding->found = true;
	if (message->shown && decoding->json) {
		print_json(decoding, message->json, "");
	} else if (message->shown && !message->continues) {
		print_running_text(escape_line_end(&decoding->escaper).text);
		if (message->complete)
			putchar('\n');
	}
}

static void print_frame(const struct decoding *decoding, const struct fxb_frame *frame,
			double seconds)
{
	double level_db = frame->level / 10.0;
	bool repaired = frame->flags & FXB_FRAME_REPAIRED, fx25 = frame->flags & FXB_FRAME_FX25;
	char line[FRAME_TEXT_SIZE];

	if (decoding->json) {
		printf("{\"time\":%.3f,\"mode\":\"%s\",", seconds,
		       decoding->port->setup.mode->name);
		frame_put_json(stdout, frame->data, frame->size);
		printf(",\"level_db\":%.1f,\"twist_db\":%.1f,\"offset_hz\":%d,\"fx25\":%s,\"scrambled\":%s,\"repaired\":%s,\"corrected\":%u}\n",
		       level_db, frame->twist / 10.0, frame->offset, fx25 ? "true" : "false",
		       frame->flags & FXB_FRAME_SCRAMBLED ? "true" : "false",
		       repaired ? "true" : "false", frame->corrected);
		return;
	}

	if (args_has(decoding->args, "verbose"))
		notice("%.3f s: level %.1f dB, twist %+.1f dB, offset %+d Hz%s", seconds, level_db,
		       frame->twist / 10.0, frame->offset, fx25 ? ", FX.25" : "");
	if (repaired)
		notice("%.3f s: the next frame was repaired, and may be wrong", seconds);
	puts(frame_to_text(line, frame->data, frame->size));
}

static int take_frame(struct decoding *decoding, const struct fxb_frame *frame, uint64_t at)
{
	double seconds = (double)at / decoding->port->setup.mode->rate_hz;

	print_frame(decoding, frame, seconds);
	if (flush_output(decoding->err))
		return -1;
	if (!decoding->capture)
		return 0;
	return capture_write(decoding->capture, decoding->start_us + (int64_t)(seconds * 1e6),
			     frame->data, frame->size, decoding->err);
}

static int take_picture(struct decoding *decoding, const struct drawing *drawing)
{
	struct album *album = &decoding->album;
	char *summary = NULL;
	int result = album_finish(album, decoding->port, drawing, &summary, decoding->err);

	if (!result)
		notice("%s", summary);
	if (!result && strcmp(album->path, "-") != 0)
		album_print_name(album);
	free(summary);
	return result ? result : flush_output(decoding->err);
}

static void take(void *context, const struct event *event)
{
	struct decoding *decoding = context;

	decoding->found |= event->kind == EVENT_FRAME || event->kind == EVENT_PICTURE;
	if (event->kind == EVENT_NEWS)
		notice("%s", event->words);
	else if (event->kind == EVENT_TEXT)
		take_character(decoding, event->c);
	else if (event->kind == EVENT_MESSAGE)
		end_message(decoding, event->message);
	else if (event->kind == EVENT_PAUSE && decoding->length && !has_messages(decoding))
		print_json(decoding, "", ",\"newline\":false");
	else if (event->kind == EVENT_FRAME && !decoding->result)
		decoding->result = take_frame(decoding, event->frame, event->at);
	else if (event->kind == EVENT_PICTURE && !decoding->result)
		decoding->result = take_picture(decoding, event->drawing);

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

	if (mode->content == MODE_TEXT)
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

static int open_album(struct album *album, const struct args *args, struct error *err)
{
	*album = (struct album){
		.path = args_text(args, "output", NULL),
		.overwrite = args_has(args, "force"),
		.palette = args_choice(args, "palette", PALETTE_GREY),
	};
	if (!album->path)
		return fail_usage(err, "say where the picture goes, with -o OUT.png");
	stop_catch_signals();
	return album_open(album, err);
}

static struct port *open_port(struct decoding *decoding, const struct setup *setup,
			      struct error *err)
{
	struct audio_source source = source_for(decoding->args, setup, true, &program_host);
	struct sink sink = { decoding, take };

	if (args_has(decoding->args, "card")) {
		decoding->card =
			open_card(decoding->args, &source, OPEN_RECONNECT | OPEN_LISTEN, err);
		return decoding->card ? port_on_card(decoding->card, setup, &sink, err) : NULL;
	}
	source.path = args_operand(decoding->args, 0);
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
		.start_us = capture_now_us(),
		.progress_ms = monotonic_ms(),
	};
	struct setup setup;
	int result;

	if (live == !!args_operand(args, 0))
		return fail_usage(
			err, "'fxb decode %s' needs FILE|- or --card%s; see 'fxb decode %s --help'",
			mode->name, live ? ", but not both" : "", mode->name);
	if (setup_from_args(&setup, mode, MODE_DECODE, args, err))
		return -1;

	if (mode->content != MODE_PICTURES || !open_album(&decoding.album, args, err))
		decoding.port = open_port(&decoding, &setup, err);
	/* Not before the input has opened, so that a mistake there leaves no empty capture. */
	if (decoding.port && pcap)
		decoding.capture = capture_open(pcap, &program_host, err);
	result = decoding.port && (!pcap || decoding.capture) ? drain(&decoding) : -1;

	port_close(decoding.port);
	card_close(decoding.card);
	audio_input_close(decoding.input);
	capture_close(decoding.capture);
	album_close(&decoding.album);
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
	static const struct option_spec *const own[][3] = {
		[MODE_TEXT] = { text_options },
		[MODE_FRAMES] = { frame_options },
		[MODE_PICTURES] = { picture_options, album_options },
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
