// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/doppler/heading.h"

#include <ctype.h>
#include <string.h>

#include "base/util.h"

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

bool names(const char *cell, const char *const *words)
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

bool names_other_zone(const char *cell)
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

struct heading heading_read(const char *cell)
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
