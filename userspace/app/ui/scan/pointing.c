// SPDX-License-Identifier: GPL-2.0-or-later
/* What the keys and the mouse do in the band view. */
#include <math.h>

#include "base/util.h"
#include "ui/keys.h"
#include "ui/scan/view.h"

#define NARROWEST_HZ 500
#define REACTION_MS 300 /* a click so soon after the rows have moved was aimed at the old ones */
#define REACH_COLUMNS 3 /* of a click on the waterfall */

static void choose(struct scan_view *view, int index)
{
	struct roster *roster = &view->roster;

	if (!roster->count)
		return;
	index = CLAMP(index, 0, (int)roster->count - 1);
	view->chosen_line += index - (int)roster_index(roster, roster->chosen);
	roster->chosen = roster->list[index];
	roster->picked = true;
}

static void move(struct scan_view *view, int steps)
{
	choose(view, (int)roster_index(&view->roster, view->roster.chosen) + steps);
}

static void zoom_in(struct scan_view *view)
{
	const struct roster *roster = &view->roster;

	if ((view->high_hz - view->low_hz) / (2 << view->zoom) >= NARROWEST_HZ)
		view->zoom++;
	if (roster->chosen)
		roster_tone_now(roster, roster->chosen, &view->middle_hz);
}

bool scan_view_key(struct scan_view *view, int key)
{
	struct vfo dial = view->roster.dial;
	int right = dial.hz && dial.sideband == SIDEBAND_LOWER ? -1 : 1;
	int page = MAX(view->listing.area.rows - 1, 1);

	if (key == KEY_ARROW_UP || key == KEY_ARROW_DOWN)
		move(view, key == KEY_ARROW_UP ? -1 : 1);
	else if (key == KEY_ARROW_LEFT || key == KEY_ARROW_RIGHT)
		move(view, key == KEY_ARROW_LEFT ? -right : right);
	else if (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN)
		move(view, key == KEY_PAGE_UP ? -page : page);
	else if (key == KEY_LINE_START || key == KEY_LINE_END)
		choose(view, key == KEY_LINE_START ? 0 : ROWS_MOST);
	else if (key == '+' || key == '=')
		zoom_in(view);
	else if (key == '-')
		view->zoom -= view->zoom > 0;
	else if (key == 'w' || key == CONTROL('P'))
		view->waterfall_hidden = !view->waterfall_hidden;
	return key == KEY_RETURN;
}

static unsigned int serial_under(const struct listing *listing, const struct mouse *mouse)
{
	int line = mouse->row - listing->area.top;

	return area_holds(listing->area, mouse->row, mouse->column) && line < ROWS_MOST ?
		       listing->serials[line] :
		       0;
}

static bool click_list(struct scan_view *view, const struct mouse *mouse)
{
	unsigned int serial = 0;

	if (monotonic_ms() - view->relisted_ms < REACTION_MS)
		serial = serial_under(&view->former_listing, mouse);
	serial = serial ? serial : serial_under(&view->listing, mouse);
	for (size_t i = 0; i < view->roster.count; i++) {
		if (view->roster.list[i]->serial == serial) {
			choose(view, (int)i);
			return true;
		}
	}
	return false;
}

static bool click_waterfall(struct scan_view *view, int column)
{
	double hz = waterfall_hz_at(view->waterfall, view->waterfall_area, column);
	double reach_hz =
		REACH_COLUMNS * waterfall_column_hz(view->waterfall, view->waterfall_area);
	double nearest_hz = INFINITY, tone_hz;

	for (size_t i = 0; i < view->roster.count; i++) {
		const struct row *row = view->roster.list[i];
		double half_hz = (row->verdict.high_hz - row->verdict.low_hz) / 2;

		if (roster_tone_now(&view->roster, row, &tone_hz) &&
		    fabs(tone_hz - hz) < fmin(nearest_hz, fmax(reach_hz, half_hz))) {
			nearest_hz = fabs(tone_hz - hz);
			choose(view, (int)i);
		}
	}
	return isfinite(nearest_hz);
}

bool scan_view_mouse(struct scan_view *view, const struct mouse *mouse)
{
	if (mouse->action != MOUSE_CLICK) {
		move(view, mouse->action == MOUSE_WHEEL_UP ? -1 : 1);
		return false;
	}
	if (area_holds(view->waterfall_area, mouse->row, mouse->column))
		return click_waterfall(view, mouse->column);
	return click_list(view, mouse);
}
