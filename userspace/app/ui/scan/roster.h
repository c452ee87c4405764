/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The signals of "fxb scan", in order of frequency. A row outlasts the track that
 * reads it, and keeps the dial on which it was heard, so it stays true when that turns.
 */
#ifndef FXB_UI_SCAN_ROSTER_H
#define FXB_UI_SCAN_ROSTER_H

#include "base/vfo.h"
#include "modes/auto/track.h"

#define ROWS_MOST 400 /* past that, the longest quiet goes */
#define ROW_TEXT_SIZE 16384 /* bytes; when it is full, the older half goes */
#define ROW_QUIET_S 5

struct row {
	unsigned int serial; /* from 1 */
	unsigned int track; /* 0 while none reads it */
	struct verdict verdict;
	struct vfo dial;
	double tone_hz; /* on that dial */
	double snr_db; /* 0 if its mode gives none */
	double heard_s;
	char progress[80]; /* of a picture that is arriving */

	uint64_t total; /* bytes ever added */
	size_t length;
	char text[ROW_TEXT_SIZE + 1]; /* as received, and so not safe to print */
};

/* The caller sets the first part, and leaves the rest zero. */
struct roster {
	double keep_s; /* a quiet row, unless it has been picked */
	struct vfo dial; /* as it is now */
	double now_s; /* by the audio */

	struct row *list[ROWS_MOST];
	size_t count;
	struct row *chosen; /* NULL only while there are none */
	bool picked; /* by the operator */
	unsigned int last_serial;
};

void roster_release(struct roster *roster);

/* Any event of a track. A picture is left to the caller, who then adds a line. */
void roster_take(struct roster *roster, const struct event *event);
void roster_add_line(struct roster *roster, const struct track *track, const char *line);

/* Takes the figures of the tracks that are being heard, on the present dial. */
void roster_follow(struct roster *roster, const struct track *const *tracks, size_t count);
void roster_expire(struct roster *roster);

/* The tracks have ended, and their numbers will be used again. */
void roster_detach(struct roster *roster);

size_t roster_index(const struct roster *roster, const struct row *row);

/* Where it would be in the audio now. False if the radio is in another mode, or FM channel. */
bool roster_tone_now(const struct roster *roster, const struct row *row, double *tone_hz);

static inline bool roster_is_quiet(const struct roster *roster, const struct row *row)
{
	return roster->now_s - row->heard_s >= ROW_QUIET_S;
}

static inline const struct mode *row_mode(const struct row *row)
{
	return row->verdict.setup.mode;
}

#endif
