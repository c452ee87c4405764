// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/meteor/view.h"

static void draw_window(const struct meteor_view *view, struct area area)
{
	const struct meteor_schedule *schedule = view->schedule;
	int64_t left_ms = meteor_window_left_ms(schedule, view->now_ms);
	enum meteor_window window = meteor_window_at(schedule, view->now_ms);
	struct area activity = area_take_right(&area, sizeof("listening"));
	int column = draw_text(area, 0, 0, STYLE_STRONG, "%-4s window, %2d s left ",
			       meteor_window_name(window), (int)((left_ms + 999) / 1000));

	area_take_left(&area, column);
	draw_meter(area, STYLE_FAINT, 1 - (double)left_ms / (double)schedule->window_ms);
	if (schedule->armed && window == schedule->ours)
		draw_text(activity, 0, 1, STYLE_ALERT, "sending");
	else if (view->carrier)
		draw_text(activity, 0, 1, STYLE_GOOD, "signal");
	else
		draw_text(activity, 0, 1, STYLE_PLAIN, "listening");
}

void meteor_view_draw(const struct meteor_view *view, struct area area)
{
	draw_window(view, area_take_top(&area, 1));
	editor_draw(view->editor, area_take_bottom(&area, 1));
	draw_status(area_take_bottom(&area, 1), "Sending is %s in %s windows: %s",
		    view->schedule->armed ? "ON" : "OFF", meteor_window_name(view->schedule->ours),
		    view->frame);
	meteor_journal_draw(view->journal, area);
}
