// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "io/sample.h"
#include "cmd/common.h"
#include "cmd/packet/file.h"
#include "cmd/script.h"
#include "core/modem/transmitter.h"
#include "net/frame_text.h"

#define CHUNK 4800
#define LEVEL 0.5f
#define GAP_S 0.1 /* around each transmission */
#define TXDELAY_MS 300
#define TAIL_MS 30
#define MAX_TEXT 1000000 /* bytes */
#define MAX_FRAMES 10000

struct encoder {
	struct fxb_modem_config modem;
	struct fxb_transmitter transmitter;
	struct audio_output *output;
	uint32_t txdelay_ms;
	uint32_t tail_ms;
	size_t frames; /* read so far */
};

static int write_queued(struct encoder *encoder, struct error *err)
{
	float samples[CHUNK];
	int16_t pcm[CHUNK];
	size_t count;

	do {
		count = fxb_transmitter_run(&encoder->transmitter, pcm, CHUNK);
		for (size_t i = 0; i < count; i++)
			samples[i] = LEVEL / PCM_FULL_SCALE * pcm[i];
		if (audio_output_write(encoder->output, samples, count, err))
			return -1;
	} while (count == CHUNK);
	return 0;
}

static int write_transmission(struct encoder *encoder, const uint8_t *frame, size_t size,
			      struct error *err)
{
	struct fxb_transmitter *transmitter = &encoder->transmitter;

	fxb_transmitter_init(transmitter, &encoder->modem);
	fxb_transmitter_flags(transmitter, encoder->txdelay_ms);
	if (write_queued(encoder, err))
		return -1;
	fxb_transmitter_frame(transmitter, frame, size);
	if (write_queued(encoder, err))
		return -1;
	fxb_transmitter_flags(transmitter, encoder->tail_ms);
	if (write_queued(encoder, err))
		return -1;
	fxb_transmitter_end(transmitter);
	if (write_queued(encoder, err))
		return -1;
	return audio_output_silence(encoder->output, GAP_S, err);
}

/* Returns the size, which is 0 for an empty line or a comment, or -1. */
static int read_frame(uint8_t frame[FXB_MAX_FRAME], const char *line, struct error *err)
{
	line += strspn(line, " \t");
	return !*line || *line == '#' ? 0 : frame_from_text(frame, line, err);
}

static int check_line(void *context, const char *line, struct error *err)
{
	struct encoder *encoder = context;
	uint8_t frame[FXB_MAX_FRAME];
	int size = read_frame(frame, line, err);

	if (size > 0 && ++encoder->frames > MAX_FRAMES)
		return fail(err, "over the limit of %d frames; send them in parts", MAX_FRAMES);
	return size < 0 ? -1 : 0;
}

static int write_frames(struct encoder *encoder, struct script *script, struct error *err)
{
	uint8_t frame[FXB_MAX_FRAME];
	bool any = false;
	int result, size;
	const char *line;

	while ((result = script_next(script, &line, err)) > 0) {
		size = read_frame(frame, line, err);
		if (size <= 0)
			continue;
		if ((!any && audio_output_silence(encoder->output, GAP_S, err)) ||
		    write_transmission(encoder, frame, (size_t)size, err))
			return -1;
		any = true;
	}
	if (!result && !any)
		return fail(err,
			    "there are no frames to send; write one a line, as N0CALL>APRS:text");
	return result;
}

static int run_encode(const struct command *command, const struct args *args, struct error *err)
{
	struct encoder encoder = {
		.txdelay_ms = (uint32_t)args_integer(args, "txdelay", TXDELAY_MS),
		.tail_ms = (uint32_t)args_integer(args, "txtail", TAIL_MS),
	};
	struct script *script;
	int result;

	if (packet_config(&encoder.modem, command, args, err))
		return -1;
	script = script_open(args_operand(args, 0), MAX_TEXT, check_line, &encoder, err);
	if (!script)
		return -1;

	encoder.output = open_output(args, FXB_CLOCK_HZ, err);
	result = encoder.output ? write_frames(&encoder, script, err) : -1;
	script_close(script);
	return audio_output_close(encoder.output, result, err);
}

static const struct option_spec encode_options[] = {
	{ "txdelay", OPTION_INTEGER, "MS", "flags before each frame (default 300)", 0,
	  FXB_MAX_DELAY_MS },
	{ "txtail", OPTION_INTEGER, "MS", "flags after each frame (default 30)", 0,
	  FXB_MAX_DELAY_MS },
	{ "fx25", OPTION_CHOICE, "off|16|32|64", "send FX.25 with this many check bytes" },
	{ 0 },
};

static const struct option_spec bpsk_send_options[] = {
	{ "scramble", OPTION_FLAG, NULL, "use the G3RUH scrambler" },
	{ "manchester", OPTION_FLAG, NULL, "send the Manchester uplink, for an FM radio" },
	{ 0 },
};

#define ENCODER(mode_name, mode, what, ...)                                                                                                                      \
	{                                                                                                                                                        \
		.name = (mode_name), .usage.operands = "-o OUT.wav [FILE|-]",                                                                                    \
		.usage.max_operands = 1, .usage.summary = (what),                                                                                                \
		.usage.details =                                                                                                                                 \
			"Each line is a frame, SRC>DST,VIA*:payload, with any byte written as <0x0d>. Empty lines and lines that start with # are passed over.", \
		.usage.example = "echo 'N0CALL>APRS,WIDE1-1:hello' | fxb encode " mode_name                                                                      \
				 " -o hello.wav",                                                                                                                \
		.usage.options = { output_options, encode_options, __VA_ARGS__ },                                                                                \
		.run = run_encode, .data = PACKET_MODE(mode),                                                                                                    \
	}

const struct command encode_afsk1200 =
	ENCODER("afsk1200", FXB_MODE_AFSK1200, "VHF packet and APRS", NULL);
const struct command encode_afsk300 =
	ENCODER("afsk300", FXB_MODE_AFSK300, "HF packet", afsk300_options);
const struct command encode_g3ruh9600 =
	ENCODER("g3ruh9600", FXB_MODE_G3RUH9600, "9600 baud packet", NULL);
const struct command encode_bpsk1200 =
	ENCODER("bpsk1200", FXB_MODE_BPSK1200, "satellite and meteor-scatter packet",
		bpsk1200_options, bpsk_send_options);
