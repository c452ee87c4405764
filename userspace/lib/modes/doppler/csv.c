// SPDX-License-Identifier: GPL-2.0-or-later
/* The rows of a table, once its columns are known. */
#include "modes/doppler/csv.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/doppler/table.h"

#define TLE_LENGTH 69
#define MAX_LINES (3 * CSV_MAX_READINGS)

/* Whether it counts seconds or tells the time, only the whole column shows. */
static int read_number_as_time(struct table *table, const char *date, const char *cell,
			       double value, struct timestamp *stamp, struct error *err)
{
	*stamp = (struct timestamp){ TIME_ELAPSED, value * table->unit_s };
	if (table->counted || table->time_heading == HEADING_COUNT ||
	    table->readings->kind != TIME_ELAPSED)
		return readings_check_time(table->readings, stamp, err);

	bare_clock_add(&table->clock, date, cell, value);
	if (readings_check_time(table->readings, stamp, err))
		table->only_clock = true;
	if (!table->clock.ruled_out)
		return 0;
	if (table->clock.looked_like && table->only_clock)
		return fail(
			err,
			"\"%s\" is no time of day within the pass: mend it, or give one pass at a time",
			table->clock.misfit);
	return table->only_clock ? -1 : 0;
}

static bool read_mm_ss(const char *cell, struct timestamp *stamp)
{
	size_t digits = strspn(cell, DIGITS);
	struct number seconds;

	if (!digits || digits > 3 || cell[digits] != ':' ||
	    !number_parse(cell + digits + 1, &seconds) || seconds.value < 0 || seconds.value >= 60)
		return false;
	*stamp = (struct timestamp){ TIME_ELAPSED, 60 * strtod(cell, NULL) + seconds.value };
	return true;
}

/* A time of day far from the first may only be written in another way than it was read. */
static int check_clock(const struct readings *readings, const char *cell, struct timestamp *stamp,
		       struct error *err)
{
	bool morning = fmod(stamp->seconds, DAY_S) < 13 * 3600 && !strpbrk(cell, "Mm");
	struct timestamp as_mm_ss;

	if (!readings_check_time(readings, stamp, err))
		return 0;
	if (stamp->kind != readings->kind)
		return -1;
	if (morning && fabs(fabs(stamp->seconds - readings->item[0].time_s) - 12 * 3600) < 3600)
		return fail(
			err,
			"\"%.40s\" seems to be from a 12-hour clock: add AM or PM to each time, or count to 24",
			cell);
	if (stamp->kind == TIME_OF_DAY && read_mm_ss(cell, &as_mm_ss))
		return fail(
			err,
			"as hours and minutes, this time is over %d hours from the first: give one pass at a time, or head the column \"mm:ss\"",
			MAX_PASS_S / 3600);
	return -1;
}

/* 3:09 PM may be two cells. But AM is also a kind of signal, and changes no hour but 12. */
static const char *half_day(const char *time, const char *next)
{
	bool fits =
		!strcasecmp(next, "PM") || (!strcasecmp(next, "AM") && !strncmp(time, "12:", 3));

	return fits && !time[strspn(time, DIGITS ":.")] ? next : "";
}

static int read_time(struct table *table, const struct cells *cells, struct timestamp *stamp,
		     struct error *err)
{
	const char *cell = cells->text[table->time];
	const char *date = table->date != NO_COLUMN ? cells->text[table->date] : "";
	char text[2 * TIMESTAMP_SIZE] = "";
	struct number number;

	if (number_parse(cell, &number) && !number.unit_hz)
		return read_number_as_time(table, date, cell, number.value, stamp, err);
	if (table->headings[table->time].mm_ss && read_mm_ss(cell, stamp))
		return readings_check_time(table->readings, stamp, err);
	append(text, sizeof(text), "%s%s%s%s", date, *date ? " " : "", cell,
	       half_day(cell, cell_at(cells, table->time + 1)));
	if (timestamp_parse(text, stamp, err))
		return -1;
	return check_clock(table->readings, cell, stamp, err);
}

static int add_reading(struct table *table, struct timestamp stamp, const struct number *number,
		       struct error *err)
{
	struct readings *readings = table->readings;
	double *largest = number->doubtful_mark ? &table->largest_doubtful : &table->largest_plain;
	double scale = 1;

	if (number->unit_hz && !table->unit_hz)
		table->unit_hz = number->unit_hz;
	if (number->unit_hz)
		scale = number->unit_hz / table->unit_hz;
	if (number->decimal_mark)
		table->decimal_mark = number->decimal_mark;
	*largest = MAX(*largest, fabs(number->value * scale));

	readings->kind = stamp.kind;
	readings_add(readings, stamp.seconds, number->value * scale);
	if (readings->no_memory || table->clock.times.no_memory)
		return fail_memory(err);
	readings->item[readings->count - 1].doubtful_mark = number->doubtful_mark;
	return 0;
}

/* As in 15:09,437136,56 and 15:09 437 136 560. */
static bool may_be_cut(const struct table *table, const struct cells *cells)
{
	const char *whole = cells->text[table->frequency];
	const char *next = cell_at(cells, table->frequency + 1);
	size_t digits = strspn(next, DIGITS);

	if (table->named || table->frequency + 1 == table->time ||
	    whole[strspn(whole, "+-" DIGITS)])
		return false;
	return table->separator == ',' ? digits && !next[digits] :
					 table->separator == ' ' && digits == 3;
}

static int read_row(struct table *table, const struct cells *cells, struct error *err)
{
	struct timestamp stamp;
	struct number number;

	if (table->time >= cells->count)
		return fail(err, "a time and a frequency are expected");
	if (read_time(table, cells, &stamp, err))
		return -1;
	if (!*cell_at(cells, table->frequency))
		return fail(err, "the frequency is missing: fill it in, or delete the line");
	if (table->separator == ',' && table->named && cells->count > table->width &&
	    is_number(cells->text[cells->count - 1]))
		return fail(
			err,
			"there are more cells than headings: with decimal commas, separate cells by semicolons");
	if (!number_parse(cells->text[table->frequency], &number))
		return fail(err, "\"%.40s\" is not a frequency", cells->text[table->frequency]);
	if (table->readings->count == CSV_MAX_READINGS)
		return fail(err, "the limit is %d readings", CSV_MAX_READINGS);
	table->cut |= may_be_cut(table, cells);
	return add_reading(table, stamp, &number, err);
}

/* Either line of a two-line element set, or the heading of its CSV form. */
static bool is_element_set(const char *line)
{
	int matched = 0;

	line += strspn(line, " \t\"");
	sscanf(line, "1 %*5[0-9A-Z]%*1[UCS] %n", &matched);
	if (!matched && strlen(line) >= TLE_LENGTH - 1)
		sscanf(line, "2 %*5[0-9A-Z] %*[0-9].%*4[0-9] %*[0-9].%*4[0-9] %*7[0-9] %n",
		       &matched);
	return matched || (*line != '#' && strstr(line, "MEAN_MOTION") && !names_frequency(line));
}

static int read_line(struct table *table, char *line, struct error *err)
{
	bool begun = table->readings->count;
	struct cells cells;

	if (!begun && is_element_set(line))
		return fail(
			err,
			"this is a TLE, or other elements of an orbit. fxb doppler finds an orbit from measured times and frequencies, and predicts none: give the elements to a tracking program");
	if (!begun)
		table->separator = cells_separator(line);
	cells = cells_split(line, table->separator);
	if (!cells.count || !(begun || table_find_columns(table, &cells)))
		return 0;
	return cells.text[0][0] == '#' ? 0 : read_row(table, &cells, err);
}

static int read_lines(struct table *table, struct text_reader *reader, struct error *err)
{
	struct error why;
	char *line;
	int result;

	for (size_t lines = 1; (result = text_read_line(reader, &line, err)) > 0; lines++) {
		if (lines > MAX_LINES)
			return text_fail(reader, err, "a table is limited to %d lines", MAX_LINES);
		if (read_line(table, line, &why))
			return text_fail(reader, err, "%s", why.text);
	}
	if (!result && !table->readings->count)
		return text_fail(
			reader, err,
			"no readings so far: each line needs a time and a frequency, as in 15:15:36,437127000");
	return result;
}

int csv_read_readings(struct text_reader *reader, bool counted, struct readings *readings,
		      struct error *err)
{
	struct table table = {
		.readings = readings,
		.counted = counted,
		.date = NO_COLUMN,
		.time = NO_COLUMN,
		.frequency = NO_COLUMN,
		.unit_s = 1,
	};
	int result = read_lines(&table, reader, err) ? -1 : table_settle(&table, err);

	free(table.clock.times.item);
	return result;
}
