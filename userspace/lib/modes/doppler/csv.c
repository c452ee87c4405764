// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lines before the first reading are titles, and the last of them may name the
 * columns. What the names leave open, the first reading settles: the time is
 * the first clock time, or else the first number, and the frequency the next
 * number. Units and marks that only the whole table shows are settled last.
 */
#include "modes/doppler/csv.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/doppler/table.h"

#define DIGITS "0123456789"
#define NO_COLUMN MAX_CELLS
#define ZONE_STEP_S 900
#define TLE_LENGTH 69
#define MAX_LINES (3 * CSV_MAX_READINGS)

static const char *const frequency_words[] = {
	"freq", "fréq", "frec", "hz", "doppler", "qrg", NULL
};

static bool is_number(const char *cell)
{
	struct number number;

	return number_parse(cell, &number);
}

static bool is_clock(const char *cell)
{
	const char *colon = strchr(cell, ':');

	return (colon && colon > cell && isdigit((unsigned char)colon[-1])) ||
	       (strspn(cell, DIGITS) == strlen("YYYYMMDD") && cell[8] == 'T');
}

static bool is_date(const char *cell)
{
	return !is_clock(cell) && strlen(cell) >= strlen("1/1/91") && strpbrk(cell, DIGITS) &&
	       strpbrk(cell, "-/. ") && !is_number(cell);
}

/* Written with no colon, and yet no number: 1509Z, 15h09, 15.09.00, 1991-08-22 1509. */
static bool is_loose_clock(const char *cell)
{
	struct timestamp stamp;
	struct error ignored;

	return strpbrk(cell, DIGITS) && !is_number(cell) &&
	       !timestamp_parse(cell, &stamp, &ignored);
}

static size_t find_cell(const struct cells *cells, size_t from, bool (*fits)(const char *cell))
{
	while (from < cells->count && !fits(cells->text[from]))
		from++;
	return from < cells->count ? from : NO_COLUMN;
}

/* In 22.08.19;15.09;437127, the first cell is a date, though it could be a time. */
static bool follows_a_date(const struct cells *cells, size_t column)
{
	char text[2 * TIMESTAMP_SIZE] = "";

	if (!column || column >= cells->count || !is_date(cells->text[column - 1]))
		return false;
	append(text, sizeof(text), "%s %s", cells->text[column - 1], cells->text[column]);
	return is_loose_clock(text);
}

static size_t find_clock(const struct cells *cells)
{
	size_t column = find_cell(cells, 0, is_clock);

	for (size_t i = 1; column == NO_COLUMN && i + 1 < cells->count; i++)
		if (follows_a_date(cells, i) && find_cell(cells, i + 1, is_number) != NO_COLUMN)
			column = i;
	return column != NO_COLUMN ? column : find_cell(cells, 0, is_loose_clock);
}

static enum time_heading judge_time_heading(const char *cell)
{
	static const char *const clock[] = { "utc", "gmt", "hhmm", "hh.mm", NULL };
	static const char *const seconds[] = { "sec", "sek", "(s)", "[s]", "_s", "elapsed", NULL };

	if (names(cell, seconds))
		return HEADING_COUNT;
	if (names(cell, clock))
		return HEADING_CLOCK;
	return strcasestr(cell, "min") ? HEADING_COUNT : HEADING_SILENT;
}

static void read_heading(struct table *table, const struct cells *cells)
{
	static const char *const time[] = { "time", "utc", "sec", "min",  "zeit",  "heure",
					    "hora", "(s)", "gmt", "hhmm", "hh.mm", NULL };

	table->time = table->frequency = NO_COLUMN;
	table->width = cells->count;
	table->time_heading = HEADING_SILENT;
	table->unit_s = 1;
	table->unit_hz = 0;
	for (size_t i = 0; i < cells->count; i++)
		snprintf(table->heading_text[i], sizeof(table->heading_text[i]), "%s",
			 cells->text[i]);
	for (size_t i = cells->count; i-- && cells->count > 1;) {
		if (names(cells->text[i], frequency_words)) {
			if (table->frequency != NO_COLUMN && strcasestr(cells->text[i], "uplink"))
				continue;
			table->frequency = i;
			table->unit_hz = unit_hz_in(cells->text[i]);
		} else if (names(cells->text[i], time) || !strcasecmp(cells->text[i], "t")) {
			table->time = i;
			table->time_heading = judge_time_heading(cells->text[i]);
			table->unit_s = strcasestr(cells->text[i], "min") ? 60 : 1;
		}
	}
	/* Words between spaces need not be columns, nor is a title with a unit in it a heading. */
	if (table->separator == ' ' ||
	    (table->time == NO_COLUMN && find_cell(cells, 0, is_number) != NO_COLUMN))
		table->time = table->frequency = NO_COLUMN;
	table->named = table->frequency != NO_COLUMN;
}

static bool is_reading(const struct table *table, const struct cells *cells)
{
	bool clock = find_cell(cells, 0, is_clock) != NO_COLUMN;
	bool number = find_cell(cells, 0, is_number) != NO_COLUMN;

	if (cells->text[0][0] == '#')
		return false;
	if (table->named)
		return clock || number;
	if (clock || (find_clock(cells) != NO_COLUMN && isdigit((unsigned char)cells->text[0][0])))
		return number &&
		       (table->separator != ' ' || isdigit((unsigned char)cells->text[0][0]));
	return cells->count > 1 && is_number(cells->text[0]) &&
	       find_cell(cells, 1, is_number) != NO_COLUMN;
}

/* Does the column @utc tell the same moment as @time, which is a count or in another zone? */
static bool tells_better(const struct table *table, const struct cells *cells, size_t time,
			 size_t utc)
{
	const char *cell = cells->text[time], *rival = cells->text[utc];
	struct timestamp here, there;
	struct error ignored;
	double shift_s;

	if (is_date(rival) && !is_loose_clock(rival))
		return false;
	if (is_number(cell) || table->headings[time].elapsed || table->headings[time].mm_ss)
		return !table->counted && (is_number(rival) || is_loose_clock(rival));
	if (timestamp_parse(cell, &here, &ignored) || timestamp_parse(rival, &there, &ignored))
		return table->headings[time].other_zone && is_number(rival);
	shift_s = remainder(here.seconds - there.seconds, DAY_S);
	return fabs(shift_s) >= 60 && fabs(remainder(shift_s, ZONE_STEP_S)) < 60;
}

/* The date of the column @time, which gives way to @utc, is kept for that. */
static void keep_date(struct table *table, const struct cells *cells, size_t time, size_t utc)
{
	const struct heading *heading = &table->headings[time];
	bool apart = time && is_date(cells->text[time - 1]);
	bool local = !(apart && table->headings[time - 1].utc) && !heading->elapsed &&
		     (heading->other_zone || !is_number(cells->text[time]));
	char text[2 * TIMESTAMP_SIZE] = "";
	struct error ignored;

	append(text, sizeof(text), "%s%s%s", apart ? cells->text[time - 1] : "", apart ? " " : "",
	       cells->text[local ? time : utc]);
	if (timestamp_parse(text, &table->about, &ignored))
		table->about.kind = TIME_OF_DAY;
	table->about.seconds -= local ? MIDDLE_ZONE_S : 0;
	table->day_doubtful = local && apart && !table->headings[time - 1].other_zone;
}

static const char *cell_after(const struct cells *cells, size_t column)
{
	return column + 1 < cells->count ? cells->text[column + 1] : "";
}

/* A date has dashes and letters too, but a space or a T follows them. */
static bool has_own_zone(const char *cell)
{
	const char *mark = cell + strlen(cell);

	while (mark > cell && strchr(DIGITS ":", mark[-1]))
		mark--;
	return mark > cell &&
	       (strchr("+-Zz", mark[-1]) || strcasestr(cell, "utc") || strcasestr(cell, "gmt"));
}

/* Returns the column to take in place of @time. */
static size_t prefer_utc(struct table *table, const struct cells *cells, size_t time)
{
	/* Words between spaces need not be columns, so any of them may speak of the time. */
	for (size_t i = 0; table->separator == ' ' && i < table->width; i++) {
		table->headings[time].other_zone |= table->headings[i].other_zone;
		table->headings[time].mm_ss |= table->headings[i].mm_ss;
	}
	for (size_t i = 0; i < cells->count && !table->headings[time].utc; i++)
		if (table->headings[i].utc && i != table->frequency &&
		    (table->separator != ' ' || is_clock(cells->text[i])) &&
		    tells_better(table, cells, time, i)) {
			keep_date(table, cells, time, i);
			table->time_heading = HEADING_CLOCK;
			table->unit_s = 1;
			return i;
		}
	table->other_zone =
		(table->headings[time].other_zone || names_other_zone(cell_after(cells, time))) &&
		!has_own_zone(cells->text[time]);
	return time;
}

static void find_columns(struct table *table, const struct cells *cells)
{
	size_t time = find_cell(cells, 0, is_clock), frequency = table->frequency;

	for (size_t i = 0; i < table->width; i++)
		table->headings[i] = heading_read(table->heading_text[i]);
	if (time == NO_COLUMN)
		time = table->time;
	if (time == NO_COLUMN)
		time = find_clock(cells);
	if (time == NO_COLUMN)
		time = frequency == 0;
	if (time < cells->count)
		time = prefer_utc(table, cells, time);
	if (frequency == NO_COLUMN)
		frequency = find_cell(cells, time + 1, is_number);
	if (frequency == NO_COLUMN)
		frequency = find_cell(cells, 0, is_number);

	table->time = time;
	table->frequency = frequency;
	table->split_seconds = table->headings[time].mmss ||
			       (table->unit_s == 60 && time + 1 < table->width &&
				!strncasecmp(table->heading_text[time + 1], "sec", strlen("sec")));
	if (time && time < cells->count && is_date(cells->text[time - 1]))
		table->date = time - 1;
}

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
	       half_day(cell, cell_after(cells, table->time)));
	if (timestamp_parse(text, stamp, err))
		return -1;
	return check_clock(table->readings, cell, stamp, err);
}

static int add_reading(struct table *table, struct timestamp stamp, const struct number *number,
		       struct error *err)
{
	struct readings *readings = table->readings;
	double *largest = number->doubtful_mark ? &table->largest_doubtful : &table->largest_plain;
	size_t capacity = readings->capacity;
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
	if (!table->doubtful_marks || readings->capacity != capacity) {
		char *more = realloc(table->doubtful_marks, readings->capacity);

		if (!more)
			return fail_memory(err);
		table->doubtful_marks = more;
	}
	table->doubtful_marks[readings->count - 1] = number->doubtful_mark;
	return 0;
}

/* As in 15:09,437136,56 and 15:09 437 136 560. */
static bool may_be_cut(const struct table *table, const struct cells *cells)
{
	const char *whole = cells->text[table->frequency];
	size_t next = table->frequency + 1, digits;

	if (table->named || next >= cells->count || next == table->time ||
	    whole[strspn(whole, "+-" DIGITS)])
		return false;
	digits = strspn(cells->text[next], DIGITS);
	return table->separator == ',' ? digits && !cells->text[next][digits] :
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
	if (table->frequency >= cells->count || !*cells->text[table->frequency])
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
	return matched ||
	       (*line != '#' && strstr(line, "MEAN_MOTION") && !names(line, frequency_words));
}

static int read_line(struct table *table, char *line, struct error *err)
{
	struct cells cells;
	struct error why;

	if (++table->lines > MAX_LINES)
		return text_fail(table->reader, err, "a table is limited to %d lines", MAX_LINES);
	if (!table->readings->count && is_element_set(line))
		return text_fail(
			table->reader, err,
			"this is a TLE, or other elements of an orbit. fxb doppler finds an orbit from measured times and frequencies, and predicts none: give the elements to a tracking program");
	if (!table->readings->count)
		table->separator = cells_separator(line);
	cells = cells_split(line, table->separator);
	if (!cells.count)
		return 0;
	if (!table->readings->count && !is_reading(table, &cells)) {
		read_heading(table, &cells);
		return 0;
	}
	if (!table->readings->count)
		find_columns(table, &cells);
	if (cells.text[0][0] == '#' || !read_row(table, &cells, &why))
		return 0;
	return text_fail(table->reader, err, "%s", why.text);
}

int csv_read_readings(struct text_reader *reader, bool counted, struct readings *readings,
		      struct error *err)
{
	struct table table = {
		.reader = reader,
		.readings = readings,
		.counted = counted,
		.date = NO_COLUMN,
		.time = NO_COLUMN,
		.frequency = NO_COLUMN,
		.unit_s = 1,
	};
	char *line;
	int result;

	while ((result = text_read_line(reader, &line, err)) > 0 &&
	       !(result = read_line(&table, line, err)))
		;
	if (!result && !table.doubtful_marks)
		result = text_fail(
			reader, err,
			"no readings so far: each line needs a time and a frequency, as in 15:15:36,437127000");
	if (!result && table.doubtful_marks)
		result = table_settle(&table, err);
	free(table.clock.times.item);
	free(table.doubtful_marks);
	return result;
}
