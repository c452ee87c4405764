// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lines before the first reading are titles, and the last of them may name the
 * columns. What the names leave open, the first reading settles: the time is
 * the first clock time, or else the first number, and the frequency the next
 * number.
 */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "modes/doppler/table.h"

#define ZONE_STEP_S 900
#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Whether @cell has any of @words in it, in either case. */
static bool names(const char *cell, const char *const *words)
{
	while (*words && !strcasestr(cell, *words))
		words++;
	return *words;
}

/* UTC+2 and (+02:00), but not UTC+00:00. */
static bool has_offset(const char *cell)
{
	const char *at = strcasestr(cell, "utc");

	if (!at)
		at = strcasestr(cell, "gmt");
	if (at)
		at += 3;
	else if ((at = strpbrk(cell, "([")) && strchr(at, ':'))
		at++;
	else
		return false;
	at += strspn(at, " ");
	return (*at == '+' || *at == '-') && isdigit((unsigned char)at[strspn(at, "+- 0:")]);
}

/* Such as EDT. UTC is not among them. */
static bool names_other_zone(const char *cell)
{
	static const char *const zones[] = { "EST",  "EDT",  "CST",  "CDT",  "MST",  "MDT",
					     "PST",  "PDT",  "AST",  "ADT",  "HST",  "BRT",
					     "BST",  "CET",  "CEST", "MEZ",  "MESZ", "EET",
					     "EEST", "MSK",  "IST",  "JST",  "KST",  "AEST",
					     "AEDT", "AWST", "SAST", "NZST", "NZDT", "LT" };

	for (size_t i = 0; i < ARRAY_SIZE(zones); i++) {
		const char *at = strstr(cell, zones[i]);

		if (at && (at == cell || !isalpha((unsigned char)at[-1])) &&
		    !isalpha((unsigned char)at[strlen(zones[i])]))
			return true;
	}
	return false;
}

static struct heading heading_read(const char *cell)
{
	bool utc = names(cell, WORDS("utc", "gmt", "zulu")) && !strcasestr(cell, "offset");
	bool local = names(cell, WORDS("local", "lokal", "ortszeit")) || names_other_zone(cell);

	return (struct heading){
		.utc = utc && !has_offset(cell) &&
		       !names(cell, WORDS("aos", "los", "tca", "start")),
		.elapsed = names(cell, WORDS("elapsed", "since")),
		.other_zone = has_offset(cell) || (local && !utc),
		.hours = names(cell, WORDS("hour", "hrs", "stunde", "(h)", "[h]")) &&
			 !names(cell, WORDS("min", "mm", "sec", "24")),
		.mm_ss = names(cell, WORDS("m:s", "min:s")) &&
			 strchr(cell, ':') == strrchr(cell, ':'),
		.mmss = names(cell, WORDS("mmss", "mm.ss", "min.sec")) && !strcasestr(cell, "hh"),
	};
}

bool names_frequency(const char *text)
{
	return names(text, WORDS("freq", "fréq", "frec", "hz", "doppler", "qrg"));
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

	if (!is_date(cells->text[column - 1]))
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
	if (names(cell, WORDS("sec", "sek", "(s)", "[s]", "_s", "elapsed")))
		return HEADING_COUNT;
	if (names(cell, WORDS("utc", "gmt", "hhmm", "hh.mm")))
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
		if (names_frequency(cells->text[i])) {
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
		(table->headings[time].other_zone || names_other_zone(cell_at(cells, time + 1))) &&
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

bool table_find_columns(struct table *table, const struct cells *cells)
{
	bool reading = is_reading(table, cells);

	(reading ? find_columns : read_heading)(table, cells);
	return reading;
}
