// SPDX-License-Identifier: GPL-2.0-or-later
/* Frames as lines or JSON objects, and in a capture. */
#include "base/util.h"
#include "cmd/common.h"
#include "cmd/modes/outlet.h"
#include "net/capture.h"
#include "net/frame_text.h"
#include "program/host.h"
#include "program/notice.h"

struct frames {
	struct decoding decoding;
	bool json;
	bool verbose;
	const char *pcap;
	struct capture *capture;
	int64_t start_us;
};

static struct frames *frames_of(struct decoding *decoding)
{
	return container_of(decoding, struct frames, decoding);
}

static int open_frames(struct decoding *decoding, const struct args *args)
{
	struct frames *frames = frames_of(decoding);

	frames->json = args_has(args, "json");
	frames->verbose = args_has(args, "verbose");
	frames->pcap = args_text(args, "pcap", NULL);
	frames->start_us = capture_now_us();
	return 0;
}

/* Not before the input has opened, so that a mistake there leaves no empty capture. */
static int start(struct decoding *decoding)
{
	struct frames *frames = frames_of(decoding);

	frames->capture =
		frames->pcap ? capture_open(frames->pcap, &program_host, decoding->err) : NULL;
	return frames->pcap && !frames->capture ? -1 : 0;
}

static void print_frame(const struct frames *frames, const struct fxb_frame *frame, double seconds)
{
	double level_db = frame->level / 10.0;
	bool repaired = frame->flags & FXB_FRAME_REPAIRED, fx25 = frame->flags & FXB_FRAME_FX25;
	char line[FRAME_TEXT_SIZE];

	if (frames->json) {
		printf("{\"time\":%.3f,\"mode\":\"%s\",", seconds,
		       frames->decoding.port->setup.mode->name);
		frame_put_json(stdout, frame->data, frame->size);
		printf(",\"level_db\":%.1f,\"twist_db\":%.1f,\"offset_hz\":%d,\"fx25\":%s,\"scrambled\":%s,\"repaired\":%s,\"corrected\":%u}\n",
		       level_db, frame->twist / 10.0, frame->offset, fx25 ? "true" : "false",
		       frame->flags & FXB_FRAME_SCRAMBLED ? "true" : "false",
		       repaired ? "true" : "false", frame->corrected);
		return;
	}

	if (frames->verbose)
		notice("%.3f s: level %.1f dB, twist %+.1f dB, offset %+d Hz%s", seconds, level_db,
		       frame->twist / 10.0, frame->offset, fx25 ? ", FX.25" : "");
	if (repaired)
		notice("%.3f s: the next frame was repaired, and may be wrong", seconds);
	puts(frame_to_text(line, frame->data, frame->size));
}

static void take(struct decoding *decoding, const struct event *event)
{
	double seconds = (double)event->at / decoding->port->setup.mode->rate_hz;
	struct frames *frames = frames_of(decoding);

	if (event->kind != EVENT_FRAME || decoding->result)
		return;
	decoding->found = true;
	print_frame(frames, event->frame, seconds);
	decoding->result = flush_output(decoding->err);
	if (!decoding->result && frames->capture)
		decoding->result =
			capture_write(frames->capture, frames->start_us + (int64_t)(seconds * 1e6),
				      event->frame->data, event->frame->size, decoding->err);
}

static void close_frames(struct decoding *decoding)
{
	capture_close(frames_of(decoding)->capture);
}

static void nothing(const struct decoding *decoding, char *text, size_t size)
{
	append(text, size, "no %s frame was found in %.1f s of audio",
	       decoding->port->setup.mode->name, port_seconds(decoding->port));
}

static const struct option_spec options[] = {
	{ "json", OPTION_FLAG, NULL, "print a JSON object for each frame" },
	{ "verbose", OPTION_FLAG, NULL,
	  "give each frame's time, level, twist and offset on standard error", 0, 0, 'v' },
	{ "pcap", OPTION_PATH, "FILE", "also add the frames to a capture, for Wireshark" },
	{ 0 },
};

const struct outlet frame_outlet = {
	.options = { options },
	.details =
		"Prints each frame as a line, SRC>DST,VIA*:payload, with unprintable bytes as <0x0d>.",
	.size = sizeof(struct frames),
	.open = open_frames,
	.start = start,
	.take = take,
	.close = close_frames,
	.nothing = nothing,
};
