// SPDX-License-Identifier: GPL-2.0-or-later
/* The forms of time, the units and the marks that only the whole table shows. */
#include "modes/doppler/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"

#define MAX_SPAN_S (2 * 3600) /* of plain numbers that are times of day */
#define FIRST_UNIX_TIME 1e8
#define SERIAL_1970 25569 /* spreadsheets count days from the end of 1899 */
#define LAST_SERIAL 110000
#define MAX_PASS_DAYS 0.03 /* of a low orbit; as decimal hours, too short for one */

/* No satellite's Doppler shift is smaller than this many Hz, or as many kHz or MHz. */
#define MIN_SWING_HZ 40
#define MIN_RADIO_KHZ 20000

static void choose_form(struct bare_clock *clock, const char *cell, double value)
{
	size_t digits = strspn(cell, DIGITS);
	size_t decimals = cell[digits] ? strspn(cell + digits + 1, DIGITS) : 0;

	if (value >= 100) /* also as 1 509, or 1.509e3 */
		digits = MAX(digits, (size_t)log10(value) + 1);
	clock->form = digits <= 2 ? CLOCK_HH_MM : digits <= 4 ? CLOCK_HHMM : CLOCK_HHMMSS;
	clock->looked_like = value > 0 && digits <= strlen("hhmmss") &&
			     (clock->form != CLOCK_HH_MM || decimals == 2);
}

/* With a fraction of a second. Negative if it cannot be that. */
static double as_hhmmss(enum clock_form form, double value)
{
	double hhmm = form == CLOCK_HH_MM ? 100 * value : value;

	if (form == CLOCK_HHMMSS)
		return value;
	return fabs(hhmm - round(hhmm)) < 1e-6 ? 100 * round(hhmm) : -1;
}

static bool read_clock(enum clock_form form, const char *date, double value,
		       struct timestamp *stamp)
{
	double hhmmss = as_hhmmss(form, value);
	double hours = floor(hhmmss / 10000), minutes = fmod(floor(hhmmss / 100), 100);
	double seconds = fmod(hhmmss, 100);
	char midnight[2 * TIMESTAMP_SIZE];
	struct error ignored;

	if (hhmmss < 0 || hours >= 24 || minutes >= 60 || seconds >= 60)
		return false;
	snprintf(midnight, sizeof(midnight), "%.60s 00:00", date);
	if (timestamp_parse(midnight, stamp, &ignored))
		*stamp = (struct timestamp){ TIME_OF_DAY, 0 };
	stamp->seconds += 3600 * hours + 60 * minutes + seconds;
	return true;
}

/*
 * The first row's digits give the form, and later rows count by their value,
 * since spreadsheets drop the zeros of 0009 and 15.10. A count of seconds soon
 * rules itself out, by a 60 or by spanning hours.
 */
void bare_clock_add(struct bare_clock *clock, const char *date, const char *cell, double value)
{
	struct readings *times = &clock->times;
	struct timestamp stamp;
	struct error ignored;

	if (clock->ruled_out)
		return;
	if (!times->count)
		choose_form(clock, cell, value);

	if (read_clock(clock->form, date, value, &stamp) &&
	    !readings_check_time(times, &stamp, &ignored) &&
	    (!times->count || fabs(stamp.seconds - times->item[0].time_s) <= MAX_SPAN_S)) {
		times->kind = stamp.kind;
		readings_add(times, stamp.seconds, 0);
		return;
	}
	clock->ruled_out = true;
	clock->looked_like &= times->count > 0;
	append(clock->misfit, sizeof(clock->misfit), "%s", cell);
}

/* Is "1,234" over a thousand? Yes, if other lines have another decimal mark, or such as 950. */
static void settle_marks(const struct table *table)
{
	bool groups = table->unit_hz == 1 || table->largest_plain > 1.5 * table->largest_doubtful;

	for (size_t i = 0; i < table->readings->count; i++) {
		char mark = table->readings->item[i].doubtful_mark;

		if (mark && (table->decimal_mark ? mark != table->decimal_mark : groups))
			table->readings->item[i].hz *= 1000;
	}
}

static bool has_even_steps(const struct readings *readings)
{
	const struct reading *item = readings->item;

	for (size_t i = 2; i < readings->count; i++)
		if (fabs(item[i].time_s - item[i - 1].time_s - (item[1].time_s - item[0].time_s)) >
		    1e-6)
			return false;
	return readings->count > 2;
}

/* 45123.631 is a spreadsheet's day, not 04:51:23.631, and 54500, 54550, 54600 are seconds. */
static bool is_surely_a_count(const struct table *table)
{
	const struct readings *readings = table->readings;
	double span = readings->item[readings->count - 1].time_s - readings->item[0].time_s;

	if (table->only_clock)
		return false;
	if (table->clock.form == CLOCK_HHMMSS && fabs(span) < 1)
		return true;
	return has_even_steps(readings) &&
	       (table->clock.ruled_out || !has_even_steps(&table->clock.times));
}

static void settle_clock(const struct table *table)
{
	const struct bare_clock *clock = &table->clock;
	struct readings *readings = table->readings;
	char first[TIMESTAMP_SIZE];

	if (is_surely_a_count(table) ||
	    (table->headings[table->time].hours && clock->form == CLOCK_HH_MM))
		return;
	if (clock->ruled_out && clock->looked_like)
		append(readings->doubt, sizeof(readings->doubt),
		       "the times are read as a count, since \"%s\" is no time of day within the pass; mend that, or head the column \"seconds\"",
		       clock->misfit);
	if (clock->ruled_out || !clock->times.count)
		return;

	readings->kind = clock->times.kind;
	for (size_t i = 0; i < readings->count; i++)
		readings->item[i].time_s = clock->times.item[i].time_s;
	timestamp_format((struct timestamp){ readings->kind, readings->item[0].time_s }, 0, first);
	if (table->time_heading != HEADING_CLOCK)
		append(readings->doubt, sizeof(readings->doubt),
		       "the times are read as %s, from %s; head the column \"UTC\" if that is right, or \"seconds\" if not",
		       clock->form == CLOCK_HHMMSS ? "hours, minutes and seconds" :
						     "hours and minutes",
		       first);
}

/* Days need more than three decimals. A spreadsheet may save the time 1509 as 1,509. */
static bool could_be_days(const struct readings *readings, double span)
{
	for (size_t i = 0; i < readings->count; i++)
		if (fabs(remainder(readings->item[i].time_s, 0.001)) > 1e-9)
			return span < MAX_PASS_DAYS;
	return false;
}

static int settle_units(const struct table *table, struct error *err)
{
	struct readings *readings = table->readings;
	struct reading low = readings->item[0], high = low;
	double unit_hz = table->unit_hz, swing;
	bool serial;

	for (size_t i = 0; i < readings->count; i++) {
		low = (struct reading){ MIN(low.time_s, readings->item[i].time_s),
					MIN(low.hz, readings->item[i].hz) };
		high = (struct reading){ MAX(high.time_s, readings->item[i].time_s),
					 MAX(high.hz, readings->item[i].hz) };
	}
	swing = high.hz - low.hz;
	if (table->cut && !swing)
		return fail(
			err,
			"every frequency reads as %g, since a %s ends the cell: separate the cells by semicolons",
			low.hz, table->separator == ',' ? "comma" : "space");
	if (table->cut && low.hz < 1e3 * MIN_RADIO_KHZ)
		readings->frequency_doubt =
			"the digits after each frequency are taken for another column; if they belong to it, separate the cells by semicolons";
	if (table->headings[table->time].hours && readings->kind == TIME_ELAPSED &&
	    high.time_s < 100 && !could_be_days(readings, high.time_s - low.time_s))
		return fail(
			err,
			"times in decimal hours, such as %g, are not read: write them as 15:09:00",
			low.time_s);
	if (!unit_hz && swing < MIN_SWING_HZ)
		unit_hz = swing < 1 && low.hz < MIN_RADIO_KHZ && low.hz > MIN_RADIO_KHZ / 1000.0 ?
				  1e6 :
				  1e3;

	serial = readings->kind == TIME_ELAPSED && high.time_s - low.time_s < 1 &&
		 low.time_s >= 0 && high.time_s < LAST_SERIAL;
	if (serial && low.time_s >= 1 && low.time_s < 24 &&
	    !could_be_days(readings, high.time_s - low.time_s))
		return fail(
			err,
			"times such as %g could be hours, minutes or days: write them as 15:09:00",
			low.time_s);
	if (serial)
		readings->kind = low.time_s > SERIAL_1970 ? TIME_DATED : TIME_OF_DAY;
	else if (readings->kind == TIME_ELAPSED && low.time_s > FIRST_UNIX_TIME)
		readings->kind = TIME_DATED;
	if (readings->kind == TIME_ELAPSED && table->time_heading == HEADING_CLOCK &&
	    !*readings->doubt)
		append(readings->doubt, sizeof(readings->doubt),
		       "the heading promises times of day, but these are read as a count; write them as 15:09:00");
	if (readings->kind == TIME_ELAPSED && table->split_seconds && !*readings->doubt)
		append(readings->doubt, sizeof(readings->doubt),
		       "the heading names minutes and seconds, but the times are read as one count; write them as 09:30, under \"mm:ss\"");
	if (table->other_zone && readings->kind != TIME_ELAPSED)
		readings->zone_doubt =
			"the table names a zone other than UTC, but the times are taken as UTC; give each its offset, as in 15:09+02:00";
	for (struct reading *item = readings->item; item < readings->item + readings->count;
	     item++) {
		item->hz *= unit_hz ? unit_hz : 1;
		if (serial)
			item->time_s = (item->time_s - SERIAL_1970) * DAY_S;
	}
	return 0;
}

static void settle_date(const struct table *table)
{
	struct readings *readings = table->readings;
	double days = round((table->about.seconds - readings->item[0].time_s) / DAY_S);

	if (table->about.kind != TIME_DATED || readings->kind != TIME_OF_DAY)
		return;
	readings->kind = TIME_DATED;
	for (size_t i = 0; i < readings->count; i++)
		readings->item[i].time_s += days * DAY_S;
	if (table->day_doubtful && days != floor((table->about.seconds + MIDDLE_ZONE_S) / DAY_S))
		readings->zone_doubt =
			"the date is taken to be local, so UTC is on another day; if it is not, head its column \"UTC date\"";
}

int table_settle(const struct table *table, struct error *err)
{
	settle_marks(table);
	settle_clock(table);
	if (settle_units(table, err))
		return -1;
	settle_date(table);
	return 0;
}
