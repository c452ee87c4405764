/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is known of a table of readings while it is being read. */
#ifndef FXB_MODES_DOPPLER_TABLE_H
#define FXB_MODES_DOPPLER_TABLE_H

#include "base/text.h"
#include "modes/doppler/bare_clock.h"
#include "modes/doppler/cells.h"
#include "modes/doppler/heading.h"

#define MIDDLE_ZONE_S 5400 /* nearly all zones lie within 12 hours of this one */

/* What the heading says of times that are plain numbers. */
enum time_heading {
	HEADING_SILENT,
	HEADING_COUNT,
	HEADING_CLOCK,
};

struct table {
	struct text_reader *reader;
	struct readings *readings;
	size_t lines; /* so far */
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
	char *doubtful_marks; /* for each reading */
	double largest_plain, largest_doubtful;
};

/* After the last row, of at least one: turns the readings into seconds and Hz. */
int table_settle(const struct table *table, struct error *err);

#endif
