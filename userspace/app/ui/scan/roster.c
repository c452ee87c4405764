// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/scan/roster.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/auto/contest.h"
#include "net/frame_text.h"
#include "program/alloc.h"

#define SAME_SIGNAL_HZ 25
#define SAME_SHARE 0.25 /* of the width that it fills */
#define STEADY_HZ 3 /* smaller moves would only make the figure flicker */
#define SWAP_HZ 20 /* by so much one must have passed another to change places with it */

void roster_release(struct roster *roster)
{
	while (roster->count)
		free(roster->list[--roster->count]);
	roster->chosen = NULL;
}

size_t roster_index(const struct roster *roster, const struct row *row)
{
	size_t index = 0;

	while (index < roster->count && roster->list[index] != row)
		index++;
	return index;
}

bool roster_tone_now(const struct roster *roster, const struct row *row, double *tone_hz)
{
	double turned_hz = roster->dial.hz - row->dial.hz;

	*tone_hz = row->tone_hz;
	if (!roster->dial.hz || !row->dial.hz)
		return true;
	if (roster->dial.sideband != row->dial.sideband)
		return false;
	if (roster->dial.sideband == SIDEBAND_BOTH)
		return fabs(turned_hz) < SAME_CHANNEL_HZ;
	*tone_hz += roster->dial.sideband == SIDEBAND_LOWER ? turned_hz : -turned_hz;
	return true;
}

/* How far @a lies above @b. */
static double lead_hz(const struct row *a, const struct row *b)
{
	double hz = vfo_air_hz(a->dial, a->tone_hz) - vfo_air_hz(b->dial, b->tone_hz);

	return hz ? hz : a->tone_hz - b->tone_hz;
}

static void sink_to_place(struct roster *roster, size_t index, double margin_hz)
{
	struct row *row = roster->list[index];

	for (; index && lead_hz(roster->list[index - 1], row) > margin_hz; index--)
		roster->list[index] = roster->list[index - 1];
	roster->list[index] = row;
}

static void drop(struct roster *roster, size_t index)
{
	bool was_chosen = roster->list[index] == roster->chosen;

	free(roster->list[index]);
	memmove(roster->list + index, roster->list + index + 1,
		(--roster->count - index) * sizeof(struct row *));
	if (was_chosen)
		roster->chosen = roster->count ? roster->list[MIN(index, roster->count - 1)] : NULL;
}

static void drop_quietest(struct roster *roster)
{
	size_t quietest = roster->list[0] == roster->chosen;

	for (size_t i = 0; i < roster->count; i++)
		if (roster->list[i] != roster->chosen &&
		    roster->list[i]->heard_s < roster->list[quietest]->heard_s)
			quietest = i;
	drop(roster, quietest);
}

void roster_expire(struct roster *roster)
{
	for (size_t i = roster->count; i--;)
		if (roster->now_s - roster->list[i]->heard_s > roster->keep_s &&
		    !(roster->picked && roster->list[i] == roster->chosen))
			drop(roster, i);
}

static void add_byte(struct row *row, char c)
{
	bool line_begun = row->length && row->text[row->length - 1] != '\n';

	if (!c || c == '\a' || c == '\r' || (c == '\n' && !line_begun))
		return;
	if (row->length == ROW_TEXT_SIZE) {
		row->length /= 2;
		memmove(row->text, row->text + ROW_TEXT_SIZE - row->length, row->length);
	}
	row->text[row->length++] = c;
	row->text[row->length] = '\0';
	row->total++;
}

static void add_text(struct row *row, const char *text)
{
	while (*text)
		add_byte(row, *text++);
}

static void detach(struct row *row)
{
	row->track = 0;
	row->progress[0] = '\0';
	add_byte(row, '\n');
}

void roster_detach(struct roster *roster)
{
	for (size_t i = 0; i < roster->count; i++)
		detach(roster->list[i]);
}

static struct row *row_of(const struct roster *roster, const struct track *track)
{
	for (size_t i = 0; i < roster->count; i++)
		if (roster->list[i]->track == track->id)
			return roster->list[i];
	return NULL;
}

/* The row that this signal had before it paused, or before the dial turned. */
static struct row *former_row(const struct roster *roster, const struct track *track)
{
	const struct verdict *verdict = &track->verdict;
	double nearest_hz = MAX(SAME_SIGNAL_HZ, SAME_SHARE * (verdict->high_hz - verdict->low_hz));
	struct row *nearest = NULL;

	if (verdict->setup.mode->fm_width_hz)
		nearest_hz = SAME_CHANNEL_HZ;
	for (size_t i = 0; i < roster->count; i++) {
		struct row *row = roster->list[i];
		double tone_hz;

		if ((row->track && !roster_is_quiet(roster, row)) ||
		    !modes_are_kin(row_mode(row), verdict->setup.mode) ||
		    !roster_tone_now(roster, row, &tone_hz) ||
		    fabs(tone_hz - track->status.center_hz) >= nearest_hz)
			continue;
		nearest_hz = fabs(tone_hz - track->status.center_hz);
		nearest = row;
	}
	return nearest;
}

static void take_figures(const struct roster *roster, struct row *row,
			 const struct modem_status *status)
{
	if (row->dial.hz != roster->dial.hz || fabs(status->center_hz - row->tone_hz) >= STEADY_HZ)
		row->tone_hz = status->center_hz;
	row->dial = roster->dial;
	row->snr_db = isfinite(status->snr_db) ? status->snr_db : 0;
}

static struct row *attach(struct roster *roster, const struct track *track)
{
	struct row *row = former_row(roster, track);

	if (!row) {
		if (roster->count == ROWS_MOST)
			drop_quietest(roster);
		row = xcalloc(1, sizeof(*row));
		*row = (struct row){ ++roster->last_serial, .dial = roster->dial,
				     .tone_hz = track->status.center_hz };
		roster->list[roster->count++] = row;
		sink_to_place(roster, roster->count - 1, 0);
	}
	detach(row);
	row->track = track->id;
	row->verdict = track->verdict;
	take_figures(roster, row, &track->status);
	roster->chosen = roster->chosen ? roster->chosen : row;
	return row;
}

static struct row *hear(struct roster *roster, const struct track *track)
{
	struct row *row = row_of(roster, track);

	row = row ? row : attach(roster, track);
	row->heard_s = roster->now_s;
	return row;
}

void roster_add_line(struct roster *roster, const struct track *track, const char *line)
{
	struct row *row = hear(roster, track);

	row->progress[0] = '\0';
	add_text(row, line);
	add_byte(row, '\n');
}

static void add_frame(struct roster *roster, const struct event *event)
{
	const struct fxb_frame *frame = event->frame;
	struct row *row = hear(roster, event->track);
	char line[FRAME_TEXT_SIZE];

	take_figures(roster, row, &event->track->status);
	if (frame->flags & FXB_FRAME_REPAIRED)
		add_text(row, "(repaired) ");
	roster_add_line(roster, event->track, frame_to_text(line, frame->data, frame->size));
}

void roster_take(struct roster *roster, const struct event *event)
{
	struct row *row = row_of(roster, event->track);

	if (event->kind == EVENT_TEXT)
		add_byte(hear(roster, event->track), event->c);
	else if (event->kind == EVENT_FRAME)
		add_frame(roster, event);
	else if (event->kind == EVENT_FOUND)
		hear(roster, event->track)->verdict = event->track->verdict;
	else if (row && event->kind == EVENT_LOST)
		detach(row);
	else if (row && (event->kind == EVENT_PAUSE ||
			 (event->kind == EVENT_MESSAGE && !event->message->continues)))
		add_byte(row, '\n');
}

static void note_progress(struct row *row, const struct modem_status *status)
{
	row->progress[0] = '\0';
	if (status->lines)
		append(row->progress, sizeof(row->progress), "line %zu  %d:%02d  %s", status->lines,
		       (int)status->seconds / 60, (int)status->seconds % 60, status->format);
}

void roster_follow(struct roster *roster, const struct track *const *tracks, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const struct modem_status *status = &tracks[i]->status;
		struct row *row =
			status->lines ? hear(roster, tracks[i]) : row_of(roster, tracks[i]);

		/* Only a frame proves that a packet station is there. */
		if (!row || row_mode(row)->content == MODE_FRAMES)
			continue;
		note_progress(row, status);
		if (status->signal || status->lines)
			take_figures(roster, hear(roster, tracks[i]), status);
	}
	for (size_t i = 1; i < roster->count; i++)
		sink_to_place(roster, i, SWAP_HZ);
}
