// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/chrome.h"

#include <string.h>
#include <time.h>

#include "base/util.h"
#include "ui/fields.h"

#define HELP_COLUMNS 40
#define MAX_HELP_ENTRIES 96
#define LEAST_CARD_COLUMNS 12

static void draw_badge(struct area *area, enum style style, const char *text)
{
	int width = (int)strlen(text) + 2;

	if (width <= area->columns)
		draw_text(area_take_right(area, width), 0, 0, style, " %s ", text);
}

void chrome_draw_title(struct area area, const struct screen_client *client,
		       const struct card *card, bool ended)
{
	unsigned int flags = card ? fxb_le16(card_state(card)->flags) : 0;
	const char *title = client->title, *source = card ? card_spec(card) : client->source;
	char clock[sizeof("18:04:09Z")];
	time_t now = time(NULL);
	struct tm utc;
	int column;

	draw_fill(area, STYLE_BAR, ' ');
	strftime(clock, sizeof(clock), "%TZ", gmtime_r(&now, &utc));
	if (area.columns >= 60)
		draw_badge(&area, STYLE_BAR, clock);

	if (ended) {
		draw_badge(&area, STYLE_BAR, "ENDED");
	} else if (card && !card_present(card)) {
		draw_badge(&area, STYLE_ALERT, "NO CARD");
	} else if (card) {
		if (flags & FXB_STATE_PTT)
			draw_badge(&area, STYLE_ALERT, "PTT ON");
		else
			draw_badge(&area, STYLE_BAR, "PTT off");
		if (flags & FXB_STATE_NO_AUDIO)
			draw_badge(&area, STYLE_ALERT,
				   flags & FXB_STATE_NO_PTT ? "NO PTT" : "NO AUDIO");
		if (flags & FXB_STATE_GUARD)
			draw_badge(&area, STYLE_ALERT, "KEY-DOWN LIMIT");
		if (flags & FXB_STATE_CLIPPING)
			draw_badge(&area, STYLE_ALERT, "CLIPPING");
	}
	if (draw_text_width(title) >= area.columns)
		return;
	column = draw_text(area, 0, 1, STYLE_BAR, "%s  ", title);
	if (area.columns - column >= MIN(LEAST_CARD_COLUMNS, draw_text_width(source)))
		draw_shortened(area, 0, column, STYLE_BAR, source);
}

static size_t gather_help(const struct screen_client *client, struct key_help *entries)
{
	size_t count = 0;

	entries[count++] = (struct key_help){ NULL, "Every screen" };
	entries[count++] = (struct key_help){ "Esc", "stop transmitting at once" };
	entries[count++] = (struct key_help){ client->takes_text ? "Ctrl-G" : "Ctrl-G ?", "help" };
	entries[count++] = (struct key_help){ client->takes_text ? "Ctrl-C" : "Ctrl-C q", "quit" };
	entries[count++] = (struct key_help){ "Ctrl-Z", "stop, and suspend" };
	entries[count++] = (struct key_help){ "Ctrl-L", "redraw" };
	if (client->pane)
		entries[count++] = (struct key_help){ "PgUp PgDn", "scroll, as the wheel does" };
	for (const struct key_help *own = client->help; own && own->what; own++)
		if (count < MAX_HELP_ENTRIES)
			entries[count++] = *own;
	return count;
}

/* Of the widest keys under the heading that @entries follow, and a space. */
static int keys_columns(const struct key_help *entries, size_t count)
{
	int widest = 0;

	for (size_t i = 0; i < count && entries[i].keys; i++)
		widest = MAX(widest, draw_text_width(entries[i].keys));
	return widest + 1;
}

/* The help runs down one column after another, and only those of one page are drawn. */
struct flow {
	struct area page;
	int per_page;
	int first; /* the page's first column */
	int column;
	int row;
};

/* The next @rows, in a column that has @needed left. They are empty if that is on another page. */
static struct area take_rows(struct flow *flow, int rows, int needed)
{
	struct area area = flow->page;

	if (flow->row && flow->row + needed > area.rows) {
		flow->column++;
		flow->row = 0;
	}
	area_take_top(&area, flow->row);
	flow->row += rows;
	if (flow->column < flow->first || flow->column >= flow->first + flow->per_page)
		return (struct area){ 0 };
	area_take_left(&area, 1 + (flow->column - flow->first) * HELP_COLUMNS);
	area = area_take_left(&area, HELP_COLUMNS - 1);
	return area_take_top(&area, rows);
}

static void draw_entries(struct flow *flow, const struct key_help *entries, size_t count)
{
	int width = MIN(flow->page.columns, HELP_COLUMNS) - 1, indent = 0;

	for (size_t i = 0; i < count; i++) {
		const struct key_help *entry = &entries[i];
		const struct key_help *text = entry->keys || i + 1 == count ? entry : entry + 1;
		struct area area;
		int rows;

		if (!entry->keys)
			indent = keys_columns(entry + 1, count - i - 1);
		rows = draw_wrapped_rows(text->what, width - indent);
		if (!entry->keys) {
			draw_text(take_rows(flow, 1, 1 + rows), 0, 0, STYLE_NOTICE, "%s",
				  entry->what);
			continue;
		}
		area = take_rows(flow, rows, rows);
		draw_text(area_take_left(&area, indent), 0, 0, STYLE_STRONG, "%s", entry->keys);
		draw_wrapped(area, STYLE_PLAIN, entry->what);
	}
}

bool chrome_draw_help(struct area area, const struct screen_client *client, int page)
{
	struct key_help entries[MAX_HELP_ENTRIES];
	struct area footer = area_take_bottom(&area, 1);
	int per_page = MAX(area.columns / HELP_COLUMNS, 1);
	struct flow flow = { area, per_page, page * per_page };
	struct fields fields = { 0 };

	draw_entries(&flow, entries, gather_help(client, entries));
	if (flow.column < flow.first)
		return false;
	fields_add(&fields, FIELD_VITAL, "Help: any key %s",
		   flow.column >= flow.first + per_page ? "shows more" : "goes back");
	fields_draw_status(&fields, footer);
	return true;
}
