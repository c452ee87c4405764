// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/modes/print.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "net/frame_text.h"
#include "program/notice.h"

static const char *truth(bool value)
{
	return value ? "true" : "false";
}

void print_line_json(const struct line *line)
{
	const struct modem_status *status = &line->status;

	printf("{\"time\":%.1f,\"mode\":\"%s\",\"center_hz\":%.1f,\"speed\":%.2f,", line->seconds,
	       line->mode->name, status->center_hz, status->speed);
	if (status->to_mark_hz != 0)
		printf("\"mark_hz\":%.1f,\"space_hz\":%.1f,",
		       status->center_hz + status->to_mark_hz,
		       status->center_hz - status->to_mark_hz);
	printf("\"snr_db\":%.1f,%s\"text\":", isfinite(status->snr_db) ? status->snr_db : 0,
	       line->message ? line->message->json : "");
	json_put_string(stdout, line->text, line->length);
	if (!line->message)
		printf(",\"newline\":%s", truth(line->newline));
	puts("}");
}

void print_line_labelled(const struct line *line)
{
	struct escaper escaper = { 0 };
	size_t first = line->length && *line->text == ' '; /* it only follows the last line */
	char label[LABEL_SIZE];

	if (first == line->length)
		return;
	line_label(label, line->mode, line->status.center_hz);
	printf("%s ", label);
	for (size_t i = first; i < line->length; i++)
		fputs(escape(&escaper, line->text[i]).text, stdout);
	fputs(escape_line_end(&escaper).text, stdout);
}

static double frame_seconds(const struct port *port, const struct event *event)
{
	return (double)event->at / port->setup.mode->rate_hz;
}

void print_frame_json(const struct port *port, const struct event *event)
{
	const struct fxb_frame *frame = event->frame;

	printf("{\"time\":%.3f,\"mode\":\"%s\",", frame_seconds(port, event),
	       event_mode(port, event)->name);
	if (event->track)
		printf("\"center_hz\":%.1f,", event->status->center_hz);
	frame_put_json(stdout, frame->data, frame->size);
	printf(",\"level_db\":%.1f,\"twist_db\":%.1f,\"offset_hz\":%d,\"fx25\":%s,\"scrambled\":%s,\"repaired\":%s,\"corrected\":%u}\n",
	       frame->level / 10.0, frame->twist / 10.0, frame->offset,
	       truth(frame->flags & FXB_FRAME_FX25), truth(frame->flags & FXB_FRAME_SCRAMBLED),
	       truth(frame->flags & FXB_FRAME_REPAIRED), frame->corrected);
}

void print_frame(const struct port *port, const struct event *event, bool verbose)
{
	const struct fxb_frame *frame = event->frame;
	double seconds = frame_seconds(port, event);
	char line[FRAME_TEXT_SIZE], label[LABEL_SIZE];

	if (verbose)
		notice("%.3f s: level %.1f dB, twist %+.1f dB, offset %+d Hz%s", seconds,
		       frame->level / 10.0, frame->twist / 10.0, frame->offset,
		       frame->flags & FXB_FRAME_FX25 ? ", FX.25" : "");
	if (frame->flags & FXB_FRAME_REPAIRED)
		notice("%.3f s: the next frame was repaired, and may be wrong", seconds);
	if (event->track) {
		line_label(label, event_mode(port, event), event->status->center_hz);
		printf("%s ", label);
	}
	puts(frame_to_text(line, frame->data, frame->size));
}

void print_picture_json(const struct port *port, const struct event *event, const char *path)
{
	const struct picture *picture = event->drawing->picture;

	printf("{\"time\":%.1f,\"mode\":\"%s\",\"center_hz\":%.1f,\"width\":%zu,\"height\":%zu,\"file\":",
	       event->drawing->begin_s, event_mode(port, event)->name,
	       event_status(port, event).center_hz, (size_t)picture->width,
	       (size_t)picture->height);
	json_put_string(stdout, path, strlen(path));
	puts("}");
}
