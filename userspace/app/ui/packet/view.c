// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/packet/view.h"

#include "base/util.h"

#define STATUS_SIZE 256
#define MIN_MONITOR_COLUMNS 40
#define MIN_ROWS_FOR_ALL 10
#define PROMPT "> "

static void describe_link(char *text, const struct link *link)
{
	const char *doing = "Disconnecting from";

	if (link->state == LINK_CONNECTING)
		doing = "Calling";
	else if (link->state == LINK_CONNECTED && !link->closing)
		doing = "Connected to";

	append(text, STATUS_SIZE, "%s %s", doing, route_format_path(&link->route).text);
	if (link->queued)
		append(text, STATUS_SIZE, "  waiting %u", link->queued);
	if (link->peer_busy)
		append(text, STATUS_SIZE, "  they are busy");
	else if (link->retries)
		append(text, STATUS_SIZE, "  retry %u/%u", link->retries, link->config.retries);
}

static void draw_state(const struct packet_view *view, struct area row, bool carrier)
{
	const struct chat *chat = &view->chat;
	char text[STATUS_SIZE] = "";

	if (view->held) {
		draw_fill(row, STYLE_ALERT, ' ');
		draw_text(row, 0, 1, STYLE_ALERT, "Transmitter stopped: Ctrl-T lets it go on");
		return;
	}

	if (!chat->unproto.source.base[0])
		append(text, sizeof(text), "Listening only, with no callsign");
	else if (chat->link)
		describe_link(text, chat->link);
	else
		append(text, sizeof(text), "Unproto to %s", route_format_path(&chat->unproto).text);

	draw_status(row, "%-9s  %s", callsign_format(&chat->unproto.source).text, text);
	if (carrier)
		draw_text(area_take_right(&row, sizeof(" DCD")), 0, 0, STYLE_GOOD, " DCD ");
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
		monitor_draw_heard(&view->monitor,
				   titled(area_take_right(&area, HEARD_COLUMNS), "Heard"));
		area_take_right(&area, 1);
	}
	pane_draw(view->monitor.pane, titled(area, "Monitor"));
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
		pane_draw(view->monitor.pane, titled(area, "Monitor"));
	else if (view->layout == LAYOUT_HEARD)
		monitor_draw_heard(&view->monitor, titled(area, "Heard"));
	else
		pane_draw(view->chat.pane, titled(area, "Conversation"));
}

struct pane *packet_view_main_pane(const struct packet_view *view)
{
	return view->layout == LAYOUT_MONITOR ? view->monitor.pane : view->chat.pane;
}
