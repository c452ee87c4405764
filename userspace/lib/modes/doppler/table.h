/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is known of a table of readings while it is being read. */
#ifndef FXB_MODES_DOPPLER_TABLE_H
#define FXB_MODES_DOPPLER_TABLE_H

#include "modes/doppler/cells.h"
#include "modes/doppler/readings.h"

#define NO_COLUMN MAX_CELLS
#define MIDDLE_ZONE_S 5400 /* nearly all zones lie within 12 hours of this one */

/* What the heading says of times that are plain numbers. */
enum time_heading {
	HEADING_SILENT,
	HEADING_COUNT,
	HEADING_CLOCK,
};

/* What the heading of a column says of the times under it. */
struct heading {
	bool utc;
	bool other_zone;
	bool elapsed;
	bool hours; /* and no smaller unit */
	bool mm_ss;
	bool mmss; /* the same, with no colon */
};

enum clock_form {
	CLOCK_HH_MM, /* with a point */
	CLOCK_HHMM,
	CLOCK_HHMMSS,
};

/* A column of plain numbers that may be times of day, as logs have them: 1509, 150900, 15.09. */
struct bare_clock {
	enum clock_form form;
	struct readings times; /* of each row so far, as if it were one */
	bool looked_like; /* the first row is written just as a time of day is */
	bool ruled_out;
	char misfit[24]; /* the cell that did that */
};

struct table {
	struct readings *readings;
	char separator;
	size_t date, time, frequency; /* columns */
	bool named; /* there is a heading */
	size_t width; /* of that */
	char heading_text[MAX_CELLS][80]; /* kept until a reading shows that it was no title */
	struct heading headings[MAX_CELLS + 1]; /* NO_COLUMN has an empty one */
	bool other_zone; /* the times are not UTC, and do not say by how much */
	struct timestamp about; /* if dated: within 12 hours of the first time, which may not be */
	bool day_doubtful; /* that date is local or UTC, and they differ */
	bool split_seconds; /* from their minutes, by something other than a colon */
	enum time_heading time_heading;
	bool counted; /* the caller knows that plain numbers are no times of day */
	double unit_s;
	double unit_hz; /* 0 if it is not named */

	struct bare_clock clock;
	bool only_clock; /* as a count, the numbers would span more than a pass */

	bool cut; /* the separator may be a mark within the frequency */
	char decimal_mark;
	double largest_plain, largest_doubtful;
};

bool names_frequency(const char *text);

/* Takes in a line ahead of the readings. True if it is the first of them, which settles the columns. */
bool table_find_columns(struct table *table, const struct cells *cells);

/* @cell reads as the number @value. @date is from another column, or is empty. */
void bare_clock_add(struct bare_clock *clock, const char *date, const char *cell, double value);

/* After the last row, of at least one: turns the readings into seconds and Hz. */
int table_settle(const struct table *table, struct error *err);

#endif
