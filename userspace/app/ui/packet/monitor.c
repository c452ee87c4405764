// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/packet/monitor.h"

#include "base/util.h"
#include "net/frame_text.h"

#define METER_RANGE_DB 60
#define METER_COLUMNS 20
#define TWIST_COLUMNS 9
#define LOUD_DB (-3) /* near clipping */

static void show_frame(struct monitor *monitor, enum style style, const uint8_t *data, size_t size)
{
	char line[FRAME_TEXT_SIZE];

	pane_line(monitor->pane, style, "%s", frame_to_text(line, data, size));
}

static void heard(struct station_user *user, const struct reception *reception)
{
	struct monitor *monitor = container_of(user, struct monitor, user);

	show_frame(monitor, reception->echo ? STYLE_FAINT : STYLE_PLAIN, reception->data,
		   reception->size);
	if (reception->frame && !reception->echo)
		heard_list_add(&monitor->heard, &reception->frame->route, reception->report,
			       time(NULL));
}

static void sent(struct station_user *user, const struct outgoing *frame)
{
	show_frame(container_of(user, struct monitor, user), STYLE_SENT, frame->data, frame->size);
}

void monitor_start(struct monitor *monitor, struct station *station)
{
	*monitor = (struct monitor){
		.station = station,
		.user = { .heard = heard, .sent = sent },
		.pane = pane_create(),
	};
	station_join(station, &monitor->user);
}

void monitor_finish(struct monitor *monitor)
{
	station_leave(monitor->station, &monitor->user);
	pane_destroy(monitor->pane);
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

void monitor_draw_heard(const struct monitor *monitor, struct area area)
{
	bool wide = area.columns >= 2 * HEARD_COLUMNS;

	draw_text(area_take_top(&area, 1), 0, 0, STYLE_FAINT, "%-9s %-5s %5s %5s%s", "Call", "UTC",
		  "Count", "dBFS", wide ? "  Twist" : "");
	for (unsigned int i = 0; i < monitor->heard.count && area.rows; i++)
		draw_station(&monitor->heard.stations[i], area_take_top(&area, 1), wide);
}
