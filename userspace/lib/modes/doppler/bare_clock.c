// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The first row's digits give the form, and later rows count by their value,
 * since spreadsheets drop the zeros of 0009 and 15.10. A count of seconds soon
 * rules itself out, by a 60 or by spanning hours.
 */
#include "modes/doppler/bare_clock.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"

#define DIGITS "0123456789"
#define MAX_SPAN_S (2 * 3600)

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

const char *bare_clock_units(const struct bare_clock *clock)
{
	return clock->form == CLOCK_HHMMSS ? "hours, minutes and seconds" : "hours and minutes";
}
