// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/packet/view.h"

#include <string.h>

#include "base/util.h"
#include "net/frame_text.h"
#include "ui/fields.h"

#define MIN_MONITOR_COLUMNS 40
#define MIN_ROWS_FOR_ALL 10
#define LINK_WORDS_COLUMNS 20 /* " Disconnecting from " */
#define PROMPT "> "
#define HEARD_COLUMNS 27
#define METER_RANGE_DB 60
#define METER_COLUMNS 20
#define TWIST_COLUMNS 9
#define LOUD_DB (-3) /* near clipping */

static void show_frame(struct packet_view *view, enum style style, const uint8_t *data, size_t size)
{
	char line[FRAME_TEXT_SIZE];

	pane_line(view->monitor, style, "%s", frame_to_text(line, data, size));
}

static void heard(struct station_user *user, const struct reception *reception)
{
	struct packet_view *view = container_of(user, struct packet_view, listener);

	show_frame(view, reception->echo ? STYLE_FAINT : STYLE_PLAIN, reception->data,
		   reception->size);
	if (reception->frame && !reception->echo)
		heard_list_add(&view->heard, &reception->frame->route, reception->report,
			       time(NULL));
}

static void sent(struct station_user *user, const struct outgoing *frame)
{
	show_frame(container_of(user, struct packet_view, listener), STYLE_SENT, frame->data,
		   frame->size);
}

void packet_view_start(struct packet_view *view, struct station *station, bool answer)
{
	view->listener = (struct station_user){ .heard = heard, .sent = sent };
	view->monitor = pane_create();
	view->editor = editor_create(CHAT_MAX_LINE);
	station_join(station, &view->listener);
	chat_start(&view->chat, station, answer);
}

void packet_view_finish(struct packet_view *view)
{
	station_leave(view->chat.station, &view->listener);
	chat_finish(&view->chat);
	editor_destroy(view->editor);
	pane_destroy(view->monitor);
}

static void draw_station(const struct heard_station *station, struct area row, bool wide)
{
	enum style style = station->level_db > LOUD_DB ? STYLE_ALERT : STYLE_GOOD;
	struct tm utc;
	int column;

	gmtime_r(&station->time, &utc);
	column = draw_text(row, 0, 0, STYLE_PLAIN, "%-9s %02d:%02d %5u ",
			   callsign_format(&station->call).text, utc.tm_hour, utc.tm_min,
			   MIN(station->frames, 99999));
	if (!station->direct) {
		draw_text(row, 0, column, STYLE_FAINT, " digi");
		return;
	}
	draw_text(row, 0, column, style, "%5.0f", station->level_db);
	if (!wide)
		return;

	area_take_left(&row, HEARD_COLUMNS);
	draw_text(area_take_left(&row, TWIST_COLUMNS), 0, 0, STYLE_PLAIN, "%+7.1f",
		  station->twist_db);
	draw_meter(area_take_left(&row, METER_COLUMNS), style,
		   1 + station->level_db / METER_RANGE_DB);
}

/* With twice HEARD_COLUMNS it adds a level meter and the twist. */
static void draw_heard(const struct packet_view *view, struct area area)
{
	bool wide = area.columns >= 2 * HEARD_COLUMNS;

	draw_text(area_take_top(&area, 1), 0, 0, STYLE_FAINT, "%-9s %-5s %5s %5s%s", "Call", "UTC",
		  "Count", "dBFS", wide ? "  Twist" : "");
	for (unsigned int i = 0; i < view->heard.count && area.rows; i++)
		draw_station(&view->heard.stations[i], area_take_top(&area, 1), wide);
}

/* Without its digipeaters, if they would crowd it out of @columns. */
static struct field name_route(const struct route *route, int columns)
{
	struct field name = { 0 };

	append(name.text, sizeof(name.text), "%s", route_format_path(route).text);
	if (draw_text_width(name.text) + LINK_WORDS_COLUMNS > columns)
		name.text[strcspn(name.text, " ")] = '\0';
	return name;
}

static void describe_link(struct fields *fields, const struct link *link, int room)
{
	const char *doing = "Disconnecting from";

	if (link->state == LINK_CONNECTING)
		doing = "Calling";
	else if (link->state == LINK_CONNECTED && !link->closing)
		doing = "Connected to";

	fields_add(fields, FIELD_VITAL, "%s %s", doing, name_route(&link->route, room).text);
	if (link->queued)
		fields_add(fields, FIELD_USEFUL, "waiting %u", link->queued);
	if (link->peer_busy)
		fields_add(fields, FIELD_USEFUL, "they are busy");
	else if (link->retries)
		fields_add(fields, FIELD_USEFUL, "retry %u/%u", link->retries,
			   link->config.retries);
}

static void draw_state(const struct packet_view *view, struct area row, bool carrier)
{
	const struct chat *chat = &view->chat;
	struct fields fields = { 0 };

	if (view->held) {
		fields_split(&fields, FIELD_VITAL, "Transmitter stopped  Ctrl-T lets it go on");
		draw_fill(row, STYLE_ALERT, ' ');
		fields_draw(&fields, row, 1, STYLE_ALERT);
		return;
	}

	/* Its room is kept, so that the rest does not come and go with the carrier. */
	draw_text(area_take_right(&row, sizeof(" DCD")), 0, 0, carrier ? STYLE_GOOD : STYLE_BAR,
		  " %3s ", carrier ? "DCD" : "");
	fields_add(&fields, FIELD_EXTRA, "%-9s", callsign_format(&chat->unproto.source).text);
	if (!chat->unproto.source.base[0])
		fields_add(&fields, FIELD_VITAL, "Listening only%s",
			   row.columns > MIN_MONITOR_COLUMNS ? ", with no callsign" : "");
	else if (chat->link)
		describe_link(&fields, chat->link, row.columns);
	else
		fields_add(&fields, FIELD_VITAL, "Unproto to %s",
			   name_route(&chat->unproto, row.columns).text);
	fields_draw_status(&fields, row);
}

/* Returns what is left under the title. */
static struct area titled(struct area area, const char *title)
{
	draw_rule(area_take_top(&area, 1), title);
	return area;
}

static void draw_channel(struct packet_view *view, struct area area)
{
	if (area.columns > MIN_MONITOR_COLUMNS + HEARD_COLUMNS) {
		draw_heard(view, titled(area_take_right(&area, HEARD_COLUMNS), "Heard"));
		area_take_right(&area, 1);
	}
	pane_draw(view->monitor, titled(area, "Monitor"));
}

void packet_view_draw(struct packet_view *view, struct area area, bool carrier)
{
	struct area input = area_take_bottom(&area, area.rows < MIN_ROWS_FOR_ALL ? 1 : 2);

	draw_state(view, area_take_bottom(&area, 1), carrier);
	area_take_left(&input, draw_text(input, 0, 0, STYLE_FAINT, PROMPT));
	editor_draw(view->editor, input);

	if (view->layout == LAYOUT_ALL && area.rows >= MIN_ROWS_FOR_ALL)
		draw_channel(view, area_take_top(&area, area.rows * 2 / 5 + 1));

	if (view->layout == LAYOUT_MONITOR)
		pane_draw(view->monitor, titled(area, "Monitor"));
	else if (view->layout == LAYOUT_HEARD)
		draw_heard(view, titled(area, "Heard"));
	else
		pane_draw(view->chat.pane, titled(area, "Conversation"));
}

struct pane *packet_view_main_pane(const struct packet_view *view)
{
	return view->layout == LAYOUT_MONITOR ? view->monitor : view->chat.pane;
}
