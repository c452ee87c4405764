// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/packet/chat.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"
#include "ui/log.h"

/* Frees @text. */
static void record(struct chat *chat, enum style style, const char *tag, char *text)
{
	text_make_safe(text);
	pane_line(chat->pane, style, "%s%s", strcmp(tag, LOG_NOTE) ? "" : "*** ", text);
	log_line(tag, "%s", text);
	free(text);
}

static void end_line(struct chat *chat)
{
	pane_add_byte(chat->pane, STYLE_PLAIN, '\n');
	chat->line[chat->length] = '\0';
	log_line(LOG_RECEIVED, "%s", chat->line);
	chat->length = 0;
}

/* A prompt has no line end of its own. */
static void end_unfinished_line(struct chat *chat)
{
	if (chat->length)
		end_line(chat);
}

static void link_received(void *context, struct link *link, uint8_t pid, const uint8_t *data,
			  size_t size)
{
	struct chat *chat = container_of(context, struct chat, user);

	(void)link;
	if (pid != PID_TEXT)
		return;

	for (size_t i = 0; i < size; i++) {
		bool line_end = data[i] == '\r' || data[i] == '\n';

		if (line_end ? !(data[i] == '\n' && chat->after_return) :
			       chat->length == CHAT_MAX_LINE)
			end_line(chat);
		if (!line_end) {
			chat->line[chat->length] = (char)(data[i] ? data[i] : '?');
			pane_add_byte(chat->pane, STYLE_PLAIN, chat->line[chat->length++]);
		}
		chat->after_return = data[i] == '\r';
	}
}

static void link_connected(void *context, struct link *link)
{
	struct chat *chat = container_of(context, struct chat, user);

	chat->link = link;
	record(chat, STYLE_GOOD, LOG_NOTE,
	       xasprintf("Connected to %s%s", route_format_path(&link->route).text,
			 link->incoming ? ", who called us" : ""));
}

static void link_ended(void *context, struct link *link, enum link_end reason)
{
	struct chat *chat = container_of(context, struct chat, user);

	end_unfinished_line(chat);
	chat->link = NULL;
	record(chat, reason > LINK_END_REMOTE ? STYLE_WARNING : STYLE_NOTICE, LOG_NOTE,
	       xasprintf("Disconnected from %s: %s", callsign_format(&link->route.destination).text,
			 link_end_text(reason)));
	if (link->queued)
		record(chat, STYLE_WARNING, LOG_NOTE,
		       xasprintf("The end of what you sent may not have arrived (frames: %u)",
				 link->queued));
}

static const struct link_events link_events = { link_connected, link_received, link_ended };

static bool is_chat(const struct chat *chat, const struct frame *frame)
{
	const struct route *route = &frame->route;

	return frame->type == FRAME_UI && frame->pid == PID_TEXT &&
	       !callsign_equal(&route->source, &chat->unproto.source) &&
	       (callsign_equal(&route->destination, &chat->unproto.destination) ||
		callsign_equal(&route->destination, &chat->unproto.source));
}

static void heard(struct station_user *user, const struct reception *reception)
{
	struct chat *chat = container_of(user, struct chat, user);
	const struct frame *frame = reception->frame;
	char text[FXB_MAX_FRAME + 1] = "";

	/* During a link, other stations belong in the monitor alone. */
	if (!frame || chat->link || !is_chat(chat, frame))
		return;

	for (size_t i = 0; i < frame->info_size; i++)
		text[i] = (char)(strchr("\r\n", frame->info[i]) ? ' ' : frame->info[i]);
	record(chat, STYLE_PLAIN, LOG_RECEIVED,
	       xasprintf("%s: %s", callsign_format(&frame->route.source).text, text_trim(text)));
}

void chat_start(struct chat *chat, struct station *station, bool answer)
{
	const struct link_listener listener = {
		.call = station_config(station)->call,
		.events = &link_events,
		.context = &chat->user,
		.max_links = 1,
	};

	*chat = (struct chat){
		.station = station,
		.user.heard = heard,
		.pane = pane_create(),
		.unproto = { .source = listener.call, .destination = { "CQ", 0 } },
	};
	station_join(station, &chat->user);
	if (answer && listener.call.base[0])
		link_table_listen(station_links(station), &listener);
}

void chat_finish(struct chat *chat)
{
	station_leave(chat->station, &chat->user);
	pane_destroy(chat->pane);
}

static int need_call(const struct chat *chat, struct error *err)
{
	if (!chat->unproto.source.base[0])
		return fail(
			err,
			"sending needs a callsign: start with --call, or put it in the settings");
	return 0;
}

int chat_set_unproto(struct chat *chat, const char *path, struct error *err)
{
	struct route route = chat->unproto;

	if (route_parse_path(&route, path, err))
		return -1;
	chat->unproto = route;
	return 0;
}

int chat_connect(struct chat *chat, const char *path, struct error *err)
{
	struct route route = chat->unproto;

	if (chat->link)
		return fail(err, "there is a link with %s: end it first, with Ctrl-D",
			    callsign_format(&chat->link->route.destination).text);
	if (need_call(chat, err) || route_parse_path(&route, path, err))
		return -1;

	route.repeated = 0;
	chat->link = link_table_connect(station_links(chat->station), &route, &link_events,
					&chat->user, err);
	if (!chat->link)
		return -1;
	record(chat, STYLE_NOTICE, LOG_NOTE,
	       xasprintf("Calling %s", route_format_path(&route).text));
	return 0;
}

int chat_disconnect(struct chat *chat, struct error *err)
{
	if (!chat->link)
		return fail(err, "there is no link to end");
	link_close(chat->link);
	return 0;
}

static int send_on_link(struct chat *chat, const char *text, struct error *err)
{
	if (chat->link->closing || chat->link->state > LINK_CONNECTED)
		return fail(err, "not sent: the link is closing");
	if (!link_write(chat->link, PID_TEXT, text, strlen(text)))
		return fail(err, "not sent: at most %u bytes can wait on a link",
			    LINK_MAX_QUEUE * chat->link->config.packet_size);
	return 0;
}

static int send_unproto(struct chat *chat, const char *text, struct error *err)
{
	struct frame frame = frame_ui(&chat->unproto, PID_TEXT, text, strlen(text));
	unsigned int most = station_config(chat->station)->link.packet_size;

	if (frame.info_size > most)
		return fail(err, "not sent: with no link, a line is at most %u bytes", most - 1);
	if (!station_send(chat->station, &chat->user, &frame))
		return fail(err, "not sent: %d lines are still waiting for the channel",
			    OUTBOX_MAX_PER_SENDER);
	return 0;
}

static void record_sent(struct chat *chat, const char *text)
{
	char *prefix = chat->link ? xstrdup("") :
				    xasprintf("%s: ", callsign_format(&chat->unproto.source).text);

	end_unfinished_line(chat);
	while (*text) {
		size_t length = strcspn(text, "\n");

		record(chat, STYLE_SENT, LOG_SENT, xasprintf("%s%.*s", prefix, (int)length, text));
		text += length + (text[length] == '\n');
	}
	free(prefix);
}

int chat_send(struct chat *chat, const char *text, struct error *err)
{
	char *on_air;
	int result;

	if (need_call(chat, err))
		return -1;

	on_air = xstrdup(text);
	for (char *end = on_air; (end = strchr(end, '\n'));)
		*end = '\r';
	result = chat->link ? send_on_link(chat, on_air, err) : send_unproto(chat, on_air, err);
	free(on_air);

	if (!result)
		record_sent(chat, text);
	return result;
}
