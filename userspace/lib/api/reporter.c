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

/* @c is NULL for line ends of our own, and @message unless they end one. */
static void post_text(struct reporter *reporter, const char *text, const char *c,
		      const struct message_end *message)
{
	struct modem_status status = port_status(reporter->port);
	struct faxboard_event event = {
		FAXBOARD_TEXT, now_s(reporter), text, (const uint8_t *)c, c ? 1 : 0,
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

static void take_character(struct reporter *reporter, char c)
{
	/* Transmissions begin with a new line, which is no part of their text. */
	reporter->begun |= c != '\n';
	if (reporter->begun)
		post_text(reporter, escape(&reporter->escaper, c).text, &c, NULL);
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

static void take_frame(struct reporter *reporter, const struct fxb_frame *frame, uint64_t at)
{
	bool repaired = frame->flags & FXB_FRAME_REPAIRED;
	char line[FRAME_TEXT_SIZE];
	struct faxboard_event event = {
		FAXBOARD_FRAME, (double)at / reporter->port->setup.mode->rate_hz,
		frame_to_text(line, frame->data, frame->size), frame->data, frame->size,
		.numbers = {
			{ "level_db", frame->level / 10.0 },
			{ "twist_db", frame->twist / 10.0 },
			{ "offset_hz", frame->flags & FXB_FRAME_NO_OFFSET ? NAN : frame->offset },
			{ "fx25", !!(frame->flags & FXB_FRAME_FX25) },
			{ "corrected", frame->corrected },
			{ "repaired", repaired },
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

void reporter_take(void *context, const struct event *event)
{
	struct reporter *reporter = context;

	reporter->found |=
		reporter->begun || event->kind == EVENT_FRAME || event->kind == EVENT_PICTURE;
	if (event->kind == EVENT_TEXT)
		take_character(reporter, event->c);
	else if (event->kind == EVENT_MESSAGE)
		end_message(reporter, event->message);
	else if (event->kind == EVENT_FRAME)
		take_frame(reporter, event->frame, event->at);
	else if (event->kind == EVENT_PICTURE)
		take_picture(reporter, event->drawing);
	else if (event->kind == EVENT_NEWS)
		reporter_news(reporter, event->words);
}

void reporter_finish(struct reporter *reporter, const struct error *failure)
{
	struct escaped ending = escape_line_end(&reporter->escaper);

	if (*ending.text)
		post_text(reporter, ending.text, NULL, NULL);
	mailbox_seal(reporter->mailbox, failure);
}
