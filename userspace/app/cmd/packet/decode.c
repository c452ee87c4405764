// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/sample.h"
#include "base/util.h"
#include "cmd/common.h"
#include "cmd/packet/file.h"
#include "modes/packet/skimmer.h"
#include "net/capture.h"
#include "net/frame_text.h"

#define CHUNK 4800
#define FLUSH_CHUNKS 5 /* of silence, to empty the receiver */
#define PAUSE_MS 100

/* The receiver takes 16 bits, so very quiet audio is raised; the gain only ever falls. */
#define FIRST_GAIN 1024.0f
#define HEADROOM 8.0f
#define FLOAT_OVERLOAD 4.0f /* beyond this, a float file is merely on another scale */

struct decoder {
	struct skimmer receiver;
	struct skimmer saved;
	uint64_t position; /* samples given to the receiver */
	uint64_t shown_until; /* the end of the last frame that a look ahead found */
	bool looking_ahead;
	bool found; /* a frame */
	float peak;
	float gain;

	const char *mode;
	uint32_t baud;
	bool json;
	bool verbose;
	struct capture *capture;
	int64_t start_us;
	int result;
	struct error *err;
};

static void print_frame(const struct decoder *decoder, const struct fxb_frame *frame,
			double seconds)
{
	double level_db = frame->level / 10.0 - 20 * log10f(decoder->gain);
	bool repaired = frame->flags & FXB_FRAME_REPAIRED, fx25 = frame->flags & FXB_FRAME_FX25;
	char line[FRAME_TEXT_SIZE];

	if (decoder->json) {
		printf("{\"time\":%.3f,\"mode\":\"%s\",", seconds, decoder->mode);
		frame_put_json(stdout, frame->data, frame->size);
		printf(",\"level_db\":%.1f,\"twist_db\":%.1f,\"offset_hz\":%d,\"fx25\":%s,\"scrambled\":%s,\"repaired\":%s,\"corrected\":%u}\n",
		       level_db, frame->twist / 10.0, frame->offset, fx25 ? "true" : "false",
		       frame->flags & FXB_FRAME_SCRAMBLED ? "true" : "false",
		       repaired ? "true" : "false", frame->corrected);
		return;
	}

	if (decoder->verbose)
		notice("%.3f s: level %.1f dB, twist %+.1f dB, offset %+d Hz%s", seconds, level_db,
		       frame->twist / 10.0, frame->offset, fx25 ? ", FX.25" : "");
	if (repaired)
		notice("%.3f s: the next frame was repaired, and may be wrong", seconds);
	puts(frame_to_text(line, frame->data, frame->size));
}

static void on_frame(void *context, const struct fxb_frame *frame)
{
	struct decoder *decoder = context;
	uint64_t end = decoder->position - MIN(frame->age, decoder->position);
	double seconds = (double)end / FXB_CLOCK_HZ;

	if (decoder->result || end < decoder->shown_until)
		return;
	if (decoder->looking_ahead) /* no two frames end closer than this */
		decoder->shown_until = end + FXB_MIN_FRAME * 4 * FXB_CLOCK_HZ / decoder->baud;

	decoder->found = true;
	print_frame(decoder, frame, seconds);
	decoder->result = flush_output(decoder->err);
	if (!decoder->result && decoder->capture)
		decoder->result = capture_write(decoder->capture,
						decoder->start_us + (int64_t)(seconds * 1e6),
						frame->data, frame->size, decoder->err);
}

static void feed(struct decoder *decoder, const int16_t *pcm, size_t count)
{
	decoder->position += count;
	skimmer_run(&decoder->receiver, pcm, count);
}

/* A sudden step in gain would cost a weak frame, so it follows each new peak. */
static void note_peak(struct decoder *decoder, float peak)
{
	decoder->peak = peak;
	decoder->gain = peak > FLOAT_OVERLOAD ? 1 / peak : MAX(1, 1 / (HEADROOM * peak));
}

static void feed_samples(struct decoder *decoder, const float *samples, size_t count)
{
	int16_t pcm[CHUNK];
	int higher = 0;

	/* New peaks soon become rare, and these two loops are vectorised. */
	for (size_t i = 0; i < count; i++)
		higher |= fabsf(samples[i]) > decoder->peak;
	for (size_t i = 0; !higher && i < count; i++)
		pcm[i] = sample_to_pcm(samples[i] * decoder->gain);
	for (size_t i = 0; higher && i < count; i++) {
		if (fabsf(samples[i]) > decoder->peak)
			note_peak(decoder, fabsf(samples[i]));
		pcm[i] = sample_to_pcm(samples[i] * decoder->gain);
	}
	feed(decoder, pcm, count);
}

static void flush(struct decoder *decoder)
{
	static const int16_t silence[CHUNK];

	for (int i = 0; i < FLUSH_CHUNKS; i++)
		feed(decoder, silence, CHUNK);
}

/* A pipe has paused: show what would come out if this were the end, and then go back. */
static void look_ahead(struct decoder *decoder)
{
	uint64_t position = decoder->position;

	decoder->saved = decoder->receiver;
	decoder->looking_ahead = true;
	flush(decoder);
	decoder->looking_ahead = false;
	decoder->receiver = decoder->saved;
	decoder->position = position;
}

static int decode(struct decoder *decoder, struct audio_input *input)
{
	float samples[CHUNK];

	while (!decoder->result) {
		ssize_t count;

		if (audio_input_paused(input, PAUSE_MS))
			look_ahead(decoder);
		count = audio_input_read(input, samples, CHUNK, decoder->err);
		if (count <= 0) {
			double seconds = (double)decoder->position / FXB_CLOCK_HZ;

			flush(decoder);
			if (!count && !decoder->found)
				notice("no %s frame was found in %.1f s of audio", decoder->mode,
				       seconds);
			return count ? -1 : decoder->result;
		}
		feed_samples(decoder, samples, (size_t)count);
	}
	return -1;
}

static bool untuned(const struct fxb_modem_config *modem, const struct args *args)
{
	return modem->mode == FXB_MODE_AFSK300 && !args_has(args, "center") &&
	       !args_has(args, "mark") && !args_has(args, "space");
}

static int decode_input(struct audio_input *input, const struct fxb_modem_config *modem,
			const char *mode, const struct args *args, struct error *err)
{
	const char *pcap = args_text(args, "pcap", NULL);
	struct decoder *decoder = xcalloc(1, sizeof(*decoder));
	int result = -1;

	note_peak(decoder, 1 / (HEADROOM * FIRST_GAIN));
	decoder->mode = mode;
	decoder->baud = fxb_mode_baud(modem->mode);
	decoder->json = args_has(args, "json");
	decoder->verbose = args_has(args, "verbose");
	decoder->start_us = capture_now_us();
	decoder->err = err;
	decoder->capture = pcap ? capture_open(pcap, err) : NULL;
	skimmer_init(&decoder->receiver, modem, untuned(modem, args), on_frame, decoder);

	if (decoder->capture || !pcap)
		result = decode(decoder, input);
	capture_close(decoder->capture);
	free(decoder);
	return result;
}

static int run_decode(const struct command *command, const struct args *args, struct error *err)
{
	struct fxb_modem_config modem;
	struct audio_input *input;
	int result;

	if (packet_config(&modem, command, args, err))
		return -1;
	input = open_input(args, FXB_CLOCK_HZ, err);
	if (!input)
		return -1;

	if (audio_input_source_hz(input) <= fxb_mode_baud(modem.mode))
		result = fail(
			err, "audio sampled at %u Hz cannot hold %s; record it at 19200 Hz or more",
			audio_input_source_hz(input), command->name);
	else
		result = decode_input(input, &modem, command->name, args, err);
	audio_input_close(input);
	return result;
}

static const struct option_spec decode_options[] = {
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each frame" },
	{ "verbose", OPTION_FLAG, NULL,
	  "give each frame's time, level, twist and offset on standard error", 0, 0, 'v' },
	{ "repair", OPTION_FLAG, NULL,
	  "try the weakest bits against a bad FCS; such frames are marked in the JSON, or on standard error" },
	{ "pcap", OPTION_PATH, "FILE", "also add the frames to a capture, for Wireshark" },
	{ 0 },
};

#define DECODER(mode_name, mode, what, tuning_options)                                                          \
	{                                                                                                       \
		.name = (mode_name), .usage.operands = "FILE|-", .usage.min_operands = 1,                       \
		.usage.max_operands = 1, .usage.summary = (what),                                               \
		.usage.details =                                                                                \
			"Prints each frame as a line, SRC>DST,VIA*:payload, with unprintable bytes as <0x0d>.", \
		.usage.example = "fxb decode " mode_name " recording.wav",                                      \
		.usage.options = { input_options, decode_options, tuning_options },                             \
		.run = run_decode, .data = PACKET_MODE(mode),                                                   \
	}

const struct command decode_afsk1200 =
	DECODER("afsk1200", FXB_MODE_AFSK1200, "VHF packet and APRS", NULL);
const struct command decode_afsk300 =
	DECODER("afsk300", FXB_MODE_AFSK300, "HF packet; with no tones given, anywhere in the band",
		afsk300_options);
const struct command decode_g3ruh9600 =
	DECODER("g3ruh9600", FXB_MODE_G3RUH9600, "9600 baud packet", NULL);
const struct command decode_bpsk1200 = DECODER(
	"bpsk1200", FXB_MODE_BPSK1200, "satellite and meteor-scatter packet", bpsk1200_options);
