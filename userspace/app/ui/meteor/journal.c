// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/meteor/journal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "ui/fields.h"
#include "ui/log.h"

#define HEADING "UTC      window burst frames  dB   Hz  frame"

struct clock_text {
	char text[sizeof("00:00:00")];
};

static struct clock_text clock_text(time_t when)
{
	struct clock_text clock = { "" };
	struct tm utc;

	if (gmtime_r(&when, &utc))
		strftime(clock.text, sizeof(clock.text), "%T", &utc);
	return clock;
}

static enum style run_style(const struct meteor_journal *journal)
{
	return journal->for_us ? STYLE_GOOD : STYLE_PLAIN;
}

/* The caller frees it. */
static char *describe_run(const struct meteor_journal *journal)
{
	return xasprintf("%s %-6s %5u %6u %3d %4s  %s", clock_text(journal->first_heard).text,
			 journal->window, journal->bursts.count, journal->copies,
			 journal->level / 10, journal->offset_hz, journal->text);
}

static void end_run(struct meteor_journal *journal)
{
	char *line;

	if (!journal->copies)
		return;
	line = describe_run(journal);
	pane_line(journal->pane, run_style(journal), "%s", line);
	free(line);
	journal->copies = 0;
}

void meteor_journal_end_burst(struct meteor_journal *journal)
{
	struct bursts *bursts = &journal->bursts;

	if (!bursts->open)
		return;
	end_run(journal);
	log_line(LOG_NOTE, "burst %u: %u frame%s in %.1f s", bursts->count, bursts->frames,
		 bursts->frames == 1 ? "" : "s", bursts_seconds(bursts));
	bursts->open = false;
}

void meteor_journal_clock(struct meteor_journal *journal, uint32_t card_time)
{
	if (bursts_over(&journal->bursts, card_time))
		meteor_journal_end_burst(journal);
}

void meteor_journal_heard(struct meteor_journal *journal, const struct fxb_rx_frame *frame,
			  time_t now, const char *window, bool for_us)
{
	int level = (int16_t)fxb_le16(frame->level);
	char text[FRAME_TEXT_SIZE];

	frame_to_text(text, frame->data, FXB_ITEMS(frame, data));
	meteor_journal_clock(journal, fxb_le32(frame->time));
	if (strcmp(text, journal->text) != 0)
		end_run(journal);
	bursts_add_frame(&journal->bursts, fxb_le32(frame->time));

	if (!journal->copies++) {
		memcpy(journal->text, text, strlen(text) + 1);
		journal->first_heard = now;
		journal->window = window;
		journal->for_us = for_us;
		journal->level = level;
	}
	journal->level = MAX(journal->level, level);
	snprintf(journal->offset_hz, sizeof(journal->offset_hz),
		 frame->flags & FXB_FRAME_NO_OFFSET ? "-" : "%+d",
		 (int16_t)fxb_le16(frame->offset));
	log_line(LOG_RECEIVED, "%s burst %u %s", window, journal->bursts.count, text);
}

void meteor_journal_sent(struct meteor_journal *journal, const uint8_t *data, size_t size,
			 time_t now, const char *window)
{
	char text[FRAME_TEXT_SIZE];

	frame_to_text(text, data, size);
	end_run(journal);
	pane_line(journal->pane, STYLE_SENT, "%s %-6s %-21s  %s", clock_text(now).text, window,
		  " sent", text);
	log_line(LOG_SENT, "%s %s", window, text);
}

void meteor_journal_draw(const struct meteor_journal *journal, struct area area)
{
	const struct bursts *bursts = &journal->bursts;
	struct area latest;

	draw_shortened(area_take_top(&area, 1), 0, 0, STYLE_FAINT, HEADING);
	latest = area_take_bottom(&area, 1);
	pane_draw(journal->pane, area);
	if (journal->copies) {
		char *line = describe_run(journal);

		draw_shortened(latest, 0, 0, run_style(journal), line);
		free(line);
	} else {
		struct fields fields = { 0 };

		fields_add(&fields, FIELD_VITAL, "bursts %u", bursts->count);
		fields_add(&fields, FIELD_VITAL, "frames %u", bursts->total_frames);
		fields_add(&fields, FIELD_USEFUL, "most in a burst %u", bursts->most_frames);
		fields_draw(&fields, latest, 0, STYLE_FAINT);
	}
}
