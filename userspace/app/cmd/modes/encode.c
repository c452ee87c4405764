// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb encode: text, frames or a picture, as audio. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "io/png_file.h"
#include "modes/text_spelling.h"
#include "net/frame_text.h"
#include "port/on_file.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"
#include "program/stop.h"

#define MAX_FRAME_TEXT 1000000 /* bytes */
#define MAX_FRAMES 10000
#define PAUSE_MS 400

static const struct option_spec output_options[] = {
	{ "output", OPTION_PATH, "FILE",
	  "the audio to write: .wav, .flac, .ogg, .mp3, .au, .aiff, .caf, .w64, .raw, or - for WAV on standard output",
	  0, 0, 'o' },
	{ "rate", OPTION_INTEGER, "HZ", "its sample rate (default 48000)", OUTPUT_MIN_HZ,
	  AUDIO_MAX_HZ },
	{ 0 },
};

struct encoding {
	struct setup setup;
	struct text_reader *reader;
	struct picture *picture;
	struct audio_output *output;
	struct port *port;
	struct error *err;

	char *batch; /* the lines up to a pause, one string after another */
	size_t batch_size;
	size_t batch_taken;
	int reading; /* as text_read_line() last said */
	size_t frames; /* read so far */

	char *line; /* spelt for the mode */
	const char *next;
	struct respelling changes;
};

static void take_news(void *context, const struct event *event)
{
	(void)context;
	if (event->kind == EVENT_NEWS)
		notice("%s", event->words);
}

/* Returns the size, which is 0 for an empty line or a comment, or -1. */
static int read_frame(uint8_t frame[FXB_MAX_FRAME], const char *line, struct error *err)
{
	line += strspn(line, " \t");
	return !*line || *line == '#' ? 0 : frame_from_text(frame, line, err);
}

static int check_frame(struct encoding *encoding, const char *line, struct error *err)
{
	uint8_t frame[FXB_MAX_FRAME];
	int size = read_frame(frame, line, err);

	if (size > 0 && ++encoding->frames > MAX_FRAMES)
		return fail(err, "over the limit of %d frames; send them in parts", MAX_FRAMES);
	return size < 0 ? -1 : 0;
}

/* All is read and checked before any audio is written, but a pipe that pauses goes as it comes. */
static void read_batch(struct encoding *encoding)
{
	struct error *err = encoding->err;
	FILE *batch;
	char *line;

	free(encoding->batch);
	encoding->batch_taken = 0;
	batch = xcheck(open_memstream(&encoding->batch, &encoding->batch_size));
	while ((encoding->reading = text_read_line(encoding->reader, &line, err)) > 0) {
		if (encoding->setup.mode->content == MODE_FRAMES &&
		    check_frame(encoding, line, err)) {
			encoding->reading = text_fail(encoding->reader, err, "%s", err->text);
			break;
		}
		fwrite(line, 1, strlen(line) + 1, batch);
		if (text_paused(encoding->reader, PAUSE_MS))
			break;
	}
	fclose(batch);
}

/* NULL at the end, or after a failure. */
static const char *next_line(struct encoding *encoding)
{
	const char *line;

	if (encoding->batch_taken == encoding->batch_size && encoding->reading > 0)
		read_batch(encoding);
	if (encoding->batch_taken == encoding->batch_size || encoding->reading < 0)
		return NULL;
	line = encoding->batch + encoding->batch_taken;
	encoding->batch_taken += strlen(line) + 1;
	return line;
}

static bool spell_line(struct encoding *encoding)
{
	const char *text = next_line(encoding);
	char *line;

	if (!text)
		return false;
	line = xasprintf("%s\n", text);
	free(encoding->line);
	encoding->next = encoding->line =
		xcheck(text_spell(&encoding->setup, line, &encoding->changes));
	free(line);
	return true;
}

static int next_char(void *context)
{
	struct encoding *encoding = context;

	while (!*encoding->next)
		if (!spell_line(encoding))
			return -1;
	return *encoding->next++;
}

static int write_gap(struct encoding *encoding)
{
	return audio_output_silence(encoding->output, output_gap_s(encoding->setup.mode),
				    encoding->err);
}

static int write_with_gap(struct encoding *encoding)
{
	if (port_write(encoding->port, encoding->output, encoding->err) || encoding->reading < 0)
		return -1;
	return write_gap(encoding);
}

static int write_text(struct encoding *encoding)
{
	if (!spell_line(encoding))
		return encoding->reading ? -1 : fail(encoding->err, "there is no text to send");
	if (write_gap(encoding) || port_start(encoding->port, encoding->err))
		return -1;
	port_command(encoding->port, MODEM_FINISH);
	return write_with_gap(encoding);
}

static int write_frames(struct encoding *encoding)
{
	struct error *err = encoding->err;
	uint8_t data[FXB_MAX_FRAME];
	bool any = false;
	const char *line;

	while ((line = next_line(encoding))) {
		struct fxb_frame frame = { data, (uint16_t)read_frame(data, line, err) };

		if (!frame.size)
			continue;
		if ((!any && write_gap(encoding)) ||
		    port_send(encoding->port, &(struct event){ EVENT_FRAME, .frame = &frame },
			      err) ||
		    write_with_gap(encoding))
			return -1;
		any = true;
	}
	if (!encoding->reading && !any)
		return fail(err,
			    "there are no frames to send; write one a line, as N0CALL>APRS:text");
	return encoding->reading;
}

static int write_picture(struct encoding *encoding)
{
	struct drawing drawing = { encoding->picture };

	if (port_send(encoding->port, &(struct event){ EVENT_PICTURE, .drawing = &drawing },
		      encoding->err))
		return -1;
	return port_write(encoding->port, encoding->output, encoding->err);
}

static int open_source(struct encoding *encoding, const struct args *args)
{
	const char *path = args_operand(args, 0) ? args_operand(args, 0) : "-";
	enum mode_content content = encoding->setup.mode->content;
	struct error *err = encoding->err;

	if (content == MODE_PICTURES) {
		encoding->picture = picture_load(path, err);
		return encoding->picture ? 0 : -1;
	}
	encoding->reader = text_open(path, &program_host, err);
	if (!encoding->reader)
		return -1;
	text_prepare_to_send(encoding->reader,
			     content == MODE_TEXT ? OUTPUT_MAX_TEXT : MAX_FRAME_TEXT);
	return 0;
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	static int (*const writers[])(struct encoding *) = {
		[MODE_TEXT] = write_text,
		[MODE_FRAMES] = write_frames,
		[MODE_PICTURES] = write_picture,
	};
	const struct mode *mode = command->data;
	struct encoding encoding = { .err = err, .reading = 1 };
	struct sink sink = { &encoding, take_news, next_char };
	const char *path = args_text(args, "output", NULL);
	unsigned int rate_hz = (unsigned int)args_integer(args, "rate", OUTPUT_DEFAULT_HZ);
	int result;

	if (setup_from_args(&encoding.setup, mode, MODE_ENCODE, args, err) ||
	    check_output_rate(&encoding.setup, rate_hz, err))
		return -1;
	if (!path)
		return fail_usage(err, "say where the audio goes, with -o OUT.wav");
	if (open_source(&encoding, args))
		return -1;
	if (audio_output_drafts(path))
		stop_catch_signals();
	encoding.output = audio_output_open(path, mode->rate_hz, rate_hz, err);
	if (encoding.output) {
		audio_output_heed(encoding.output, &program_host);
		encoding.port = port_open(&encoding.setup, &sink, err);
	}
	result = audio_output_close(encoding.output,
				    encoding.port ? writers[mode->content](&encoding) : -1, err);
	if (!result && encoding.changes.count)
		notice(RESPELLING_NEWS, mode->name, encoding.changes.count, encoding.changes.list);

	port_close(encoding.port);
	text_close(encoding.reader);
	free(encoding.batch);
	free(encoding.picture);
	free(encoding.line);
	return result;
}

static struct command model_for(const struct mode *mode)
{
	struct command model = { .usage = { "-o OUT.wav [FILE|-]", .max_operands = 1,
					    .options = { output_options } },
				 .run = run };

	if (mode->content == MODE_PICTURES)
		model.usage.operands = "-o OUT.wav [PICTURE.png|-]";
	if (mode->content == MODE_FRAMES)
		model.usage.details =
			"Each line is a frame, SRC>DST,VIA*:payload, with any byte written as <0x0d>. Empty lines and lines that start with # are passed over.";
	return model;
}

struct command encode_command = {
	.name = "encode",
	.usage.operands = "MODE [options] -o OUT.wav [FILE|-]",
	.usage.summary = "turn frames, text or a picture into audio",
	.usage.details =
		"Text is limited to 100,000 bytes, and frames to 10,000 in 1,000,000 bytes.",
	.usage.example = "echo 'N0CALL>APRS:hello' | fxb encode afsk1200 -o hello.wav",
};

void encode_complete(void)
{
	encode_command.modes = command_for_each_mode(MODE_ENCODE, model_for);
}
