// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/doppler/timestamp.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/util.h"

#define FIRST_YEAR 1957 /* of any satellite */
#define LAST_YEAR 2200

static const char *const date_formats[] = {
	"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d",	 "%d.%m.%Y", "%d/%m/%Y",  "%m/%d/%Y",
	"%d-%m-%Y", "%m-%d-%Y", "%d %b %Y", "%d. %b %Y", "%d-%b-%Y", "%b %d, %Y", "%b %d %Y",
};

/* Returns what follows the date, or NULL. */
static const char *try_date(const char *text, const char *format, time_t *midnight)
{
	struct tm date = { 0 };
	const char *rest = strptime(text, format, &date);
	int year = date.tm_year + 1900, day = date.tm_mday;

	if (!rest || !*rest || !strchr(" ,Tt_", *rest))
		return NULL;
	if (year < 100 && format[1] != 'Y')
		year += year < FIRST_YEAR % 100 ? 2000 : 1900;
	if (year < FIRST_YEAR || year > LAST_YEAR)
		return NULL;
	date.tm_year = year - 1900;
	*midnight = timegm(&date);
	return date.tm_mday == day ? rest + strspn(rest, " ,Tt_") : NULL;
}

/* Moves *@text past a date, if there is one. False if it could be either of two. */
static bool take_date(const char **text, struct timestamp *stamp)
{
	struct tm weekday;
	const char *date = strptime(*text, "%a", &weekday);

	date = date ? date + strspn(date, " ,") : *text;
	for (size_t i = 0; i < ARRAY_SIZE(date_formats); i++) {
		time_t midnight;
		const char *rest = try_date(date, date_formats[i], &midnight);

		if (!rest)
			continue;
		if (stamp->kind == TIME_DATED && stamp->seconds != midnight)
			return false;
		*stamp = (struct timestamp){ TIME_DATED, midnight };
		*text = rest;
	}
	return true;
}

static int two_digits(const char *text)
{
	return 10 * (text[0] - '0') + text[1] - '0';
}

/* 1509, 150900, 15.09, 15.09.00, 15h09, 15h09m00s. Minutes and seconds have both their digits. */
static const char *take_colonless(const char *text, struct tm *clock, bool *has_seconds)
{
	size_t digits = strspn(text, DIGITS), hour_digits = 2 - digits % 2;
	char mark = digits <= 2 ? (char)tolower((unsigned char)text[digits]) : '\0';

	if (!digits || digits > strlen("hhmmss") || (digits <= 2 && mark != '.' && mark != 'h'))
		return NULL;
	clock->tm_hour = hour_digits == 2 ? two_digits(text) : *text - '0';
	text += hour_digits + (mark != '\0');
	if (mark && strspn(text, DIGITS) != 2)
		return NULL;
	clock->tm_min = two_digits(text);
	text += 2;

	if ((mark == 'h' && tolower((unsigned char)*text) == 'm') ||
	    (mark == '.' && *text == '.' && strspn(text + 1, DIGITS) == 2))
		text++;
	*has_seconds = strspn(text, DIGITS) == 2;
	if (*has_seconds) {
		clock->tm_sec = two_digits(text);
		text += 2 + (mark == 'h' && tolower((unsigned char)text[2]) == 's');
	}
	return clock->tm_hour < 24 && clock->tm_min < 60 && clock->tm_sec <= 60 ? text : NULL;
}

static const char *take_clock(const char *text, double *seconds)
{
	struct tm clock = { 0 };
	const char *rest = strptime(text, "%H:%M:%S", &clock);
	bool has_seconds = rest;
	double place = 1;

	if (!rest)
		rest = strptime(text, "%H:%M", &clock);
	if (!rest)
		rest = take_colonless(text, &clock, &has_seconds);
	if (!rest)
		return NULL;
	/* In 15:09.5, it could be of a minute or of a second. */
	if (has_seconds && (*rest == '.' || *rest == ','))
		for (rest++; isdigit((unsigned char)*rest); rest++)
			*seconds += (*rest - '0') * (place /= 10);

	rest += strspn(rest, " ");
	if (!strncasecmp(rest, "AM", 2) || !strncasecmp(rest, "PM", 2)) {
		if (clock.tm_hour > 12 && strchr("Aa", *rest))
			return NULL;
		clock.tm_hour = clock.tm_hour % 12 + (strchr("Pp", *rest) ? 12 : 0);
		rest += 2 + strspn(rest + 2, " ");
	}
	*seconds += 3600 * clock.tm_hour + 60 * clock.tm_min + clock.tm_sec;
	return rest;
}

static bool take_zone(const char *text, double *seconds)
{
	struct tm zone = { 0 };

	if (!strncasecmp(text, "UTC", 3) || !strncasecmp(text, "GMT", 3))
		text += 3;
	if (!*text || !strcmp(text, "z"))
		return true;
	text = strptime(text, "%z", &zone);
	*seconds -= zone.tm_gmtoff;
	return text && !*text;
}

int timestamp_parse(const char *text, struct timestamp *stamp, struct error *err)
{
	const char *rest = text;

	*stamp = (struct timestamp){ TIME_OF_DAY, 0 };
	if (!take_date(&rest, stamp))
		return fail(
			err,
			"in \"%.40s\" day and month could be either way round: write the date as YYYY-MM-DD",
			text);
	rest = take_clock(rest, &stamp->seconds);
	if (!rest || !take_zone(rest, &stamp->seconds))
		return fail(err, "\"%.40s\" is not a time: write it as 1991-08-22 15:15:36", text);
	return 0;
}

const char *timestamp_format(struct timestamp stamp, int decimals, char text[TIMESTAMP_SIZE])
{
	double scale = pow(10, decimals), rounded = round(stamp.seconds * scale) / scale;
	time_t whole = floor(rounded);
	struct tm utc;

	if (stamp.kind == TIME_ELAPSED) {
		snprintf(text, TIMESTAMP_SIZE, "%.*f s", decimals, stamp.seconds);
		return text;
	}
	strftime(text, TIMESTAMP_SIZE, stamp.kind == TIME_DATED ? "%Y-%m-%d %H:%M:%S" : "%H:%M:%S",
		 gmtime_r(&whole, &utc));
	if (decimals)
		append(text, TIMESTAMP_SIZE, ".%0*ld", decimals, lround((rounded - whole) * scale));
	return text;
}
