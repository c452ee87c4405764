// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/chrome.h"

#include <string.h>
#include <time.h>

#include "base/util.h"

#define HELP_KEYS_COLUMNS 10
#define HELP_COLUMNS 40
#define MAX_HELP_ENTRIES 96

static void draw_badge(struct area *area, enum style style, const char *text)
{
	draw_text(area_take_right(area, (int)strlen(text) + 2), 0, 0, style, " %s ", text);
}

void chrome_draw_title(struct area area, const char *title, const struct card *card, bool ended)
{
	unsigned int flags = fxb_le16(card_state(card)->flags);
	char clock[sizeof("18:04:09Z")];
	time_t now = time(NULL);
	struct tm utc;

	draw_fill(area, STYLE_BAR, ' ');
	strftime(clock, sizeof(clock), "%TZ", gmtime_r(&now, &utc));
	if (area.columns >= 60)
		draw_badge(&area, STYLE_BAR, clock);

	if (ended) {
		draw_badge(&area, STYLE_BAR, "ENDED");
	} else if (!card_present(card)) {
		draw_badge(&area, STYLE_ALERT, "NO CARD");
	} else {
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
	draw_text(area, 0, 1, STYLE_BAR, "%s  %s", title, card_spec(card));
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
		entries[count++] = (struct key_help){ "PgUp PgDn", "scroll" };
	for (const struct key_help *own = client->help; own && own->what; own++)
		if (count < MAX_HELP_ENTRIES)
			entries[count++] = *own;
	return count;
}

static void draw_help_entry(struct area area, int row, int column, const struct key_help *entry)
{
	if (!entry->keys) {
		draw_text(area, row, column, STYLE_NOTICE, "%s", entry->what);
		return;
	}
	draw_text(area, row, column, STYLE_STRONG, "%s", entry->keys);
	draw_text(area, row, column + HELP_KEYS_COLUMNS, STYLE_PLAIN, "%s", entry->what);
}

bool chrome_draw_help(struct area area, const struct screen_client *client, int page)
{
	struct key_help entries[MAX_HELP_ENTRIES];
	int count = (int)gather_help(client, entries);
	struct area footer = area_take_bottom(&area, 1);
	int per_page = area.rows * MAX(area.columns / HELP_COLUMNS, 1);
	int first = page * per_page;

	if (first >= count)
		return false;
	for (int i = 0; i < MIN(per_page, count - first); i++)
		draw_help_entry(area, i % area.rows, 1 + i / area.rows * HELP_COLUMNS,
				&entries[first + i]);
	draw_status(footer, "Help: %s",
		    first + per_page < count ? "any key shows more" : "any key goes back");
	return true;
}
