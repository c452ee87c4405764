// SPDX-License-Identifier: GPL-2.0-or-later
#include "api/reporter.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/util.h"
#include "net/frame_text.h"

static double now_s(const struct reporter *reporter)
{
	return reporter->port ? port_seconds(reporter->port) : 0;
}

void reporter_news(struct reporter *reporter, const char *words)
{
	char line[1024] = "";

	append(line, sizeof(line), "%s", words);
	text_make_safe(line);
	mailbox_post(reporter->mailbox,
		     &(struct faxboard_event){ FAXBOARD_NEWS, now_s(reporter), line });
}

/* @heard is NULL for line ends of our own, and @message unless they end one. */
static void post_text(struct reporter *reporter, const char *text, const struct event *heard,
		      const struct message_end *message)
{
	struct modem_status status =
		event_status(reporter->port, heard ? heard : &(struct event){ 0 });
	struct faxboard_event event = {
		FAXBOARD_TEXT, now_s(reporter), text, heard ? (const uint8_t *)&heard->c : NULL, !!heard,
		.numbers = {
			{ "center_hz", status.center_hz },
			{ "speed", status.speed },
			{ "snr_db", isfinite(status.snr_db) ? status.snr_db : NAN },
			{ "complete", message ? (double)message->complete : NAN },
			{ "lost", message ? (double)message->lost : NAN },
		},
	};

	mailbox_post(reporter->mailbox, &event);
}

static void take_character(struct reporter *reporter, const struct event *event)
{
	if (text_has_begun(&reporter->begun, event->c))
		post_text(reporter, escape(&reporter->escaper, event->c).text, event, NULL);
}

static void post_line(void *context, const struct line *line)
{
	char text[LINE_LONGEST * sizeof("<0x00>")] = "";
	struct escaper escaper = { 0 };
	struct reporter *reporter = context;
	struct faxboard_event event = {
		FAXBOARD_TEXT, line->seconds, text, (const uint8_t *)line->text, line->length,
		.numbers = {
			{ "center_hz", line->status.center_hz },
			{ "speed", line->status.speed },
			{ "snr_db", isfinite(line->status.snr_db) ? line->status.snr_db : NAN },
			{ "track", line->track },
		},
	};

	for (size_t i = 0; i < line->length; i++)
		append(text, sizeof(text), "%s", escape(&escaper, line->text[i]).text);
	append(text, sizeof(text), "%s", escape_line_end(&escaper).text);
	if (line->length)
		mailbox_post(reporter->mailbox, &event);
}

static void end_message(struct reporter *reporter, const struct message_end *message)
{
	struct escaped ending;

	if (!message->shown || message->continues)
		return;
	ending = escape_line_end(&reporter->escaper);
	if (message->complete)
		append(ending.text, sizeof(ending.text), "\n");
	post_text(reporter, ending.text, NULL, message);
}

static void take_frame(struct reporter *reporter, const struct event *heard)
{
	const struct fxb_frame *frame = heard->frame;
	bool repaired = frame->flags & FXB_FRAME_REPAIRED;
	char line[FRAME_TEXT_SIZE];
	struct faxboard_event event = {
		FAXBOARD_FRAME, (double)heard->at / reporter->port->setup.mode->rate_hz,
		frame_to_text(line, frame->data, frame->size), frame->data, frame->size,
		.numbers = {
			{ "level_db", frame->level / 10.0 },
			{ "twist_db", frame->twist / 10.0 },
			{ "offset_hz", frame->flags & FXB_FRAME_NO_OFFSET ? NAN : frame->offset },
			{ "fx25", !!(frame->flags & FXB_FRAME_FX25) },
			{ "corrected", frame->corrected },
			{ "repaired", repaired },
			{ "center_hz", heard->track ? heard->status->center_hz : NAN },
		},
	};

	if (repaired)
		reporter_news(reporter, "the next frame was repaired, and may be wrong");
	mailbox_post(reporter->mailbox, &event);
}

static void take_picture(struct reporter *reporter, const struct drawing *drawing)
{
	struct picture *picture = drawing->picture;
	char line[2 * sizeof(drawing->description)] = "";

	append(line, sizeof(line), "%s, %s", drawing->description, drawing->ending);
	mailbox_post(reporter->mailbox,
		     &(struct faxboard_event){ FAXBOARD_PICTURE, now_s(reporter), line,
					       picture->pixels, picture->width * picture->height,
					       picture->width });
	free(picture);
}

static void take_from_track(struct reporter *reporter, const struct event *event)
{
	char words[200];

	reporter->found = true;
	reporter->lines.put = post_line;
	reporter->lines.context = reporter;
	if (event->kind == EVENT_FOUND) {
		track_describe(event->track, words, sizeof(words));
		reporter_news(reporter, words);
	} else if (lines_take(&reporter->lines, reporter->port, event)) {
		reporter_news(reporter, "text was lost for want of memory");
	}
}

void reporter_take(void *context, const struct event *event)
{
	struct reporter *reporter = context;

	reporter->found |=
		reporter->begun || event->kind == EVENT_FRAME || event->kind == EVENT_PICTURE;
	if (event->kind == EVENT_FRAME)
		take_frame(reporter, event);
	else if (event->kind == EVENT_PICTURE)
		take_picture(reporter, event->drawing);
	else if (event->kind == EVENT_NEWS)
		reporter_news(reporter, event->words);
	else if (event->track)
		take_from_track(reporter, event);
	else if (event->kind == EVENT_TEXT)
		take_character(reporter, event);
	else if (event->kind == EVENT_MESSAGE)
		end_message(reporter, event->message);
}

void reporter_finish(struct reporter *reporter, const struct error *failure)
{
	struct escaped ending = escape_line_end(&reporter->escaper);

	if (*ending.text)
		post_text(reporter, ending.text, NULL, NULL);
	mailbox_seal(reporter->mailbox, failure);
}
