// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures of docs/performance/interference.md. */
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/table.h"
#include "support/figure.h"
#include "support/hindrance.h"

#define MESSAGES 2 /* in each mode */

/* Each is 6 dB or so above the level at which it makes 2% errors. */
static const struct {
	const struct mode *mode;
	double snr_db;
} modes[] = {
	{ &rtty_mode, -1 },	{ &ascii_mode, 4 }, { &amtor_fec_mode, -1 }, { &navtex_mode, -1 },
	{ &amtor_arq_mode, 2 }, { &cw_mode, -2 },   { &psk31_mode, -6 },
};

static const struct {
	const char *name;
	struct hindrance hindrance;
	bool with_auto; /* which takes five times as long as the rest */
} cases[] = {
	{ "nothing", { .lead_s = 1 } },
	{ "20 dB outside", { { { PLACE_OUTSIDE, 20 } } } },
	{ "6 dB inside", { { { PLACE_INSIDE, 6 } } }, true },
	{ "0 dB inside", { { { PLACE_INSIDE, 0 } } } },
	{ "6 dB inside, from 1 s before", { { { PLACE_INSIDE, 6 } }, .lead_s = 1, .quiet_s = 3 } },
	{ "6 dB inside, from 4 s after", { { { PLACE_INSIDE, 6 } }, .lead_s = -4 } },
	{ "three outside and one inside",
	  { { { PLACE_OUTSIDE, 20 },
	      { PLACE_OUTSIDE, 14 },
	      { PLACE_OUTSIDE, 8 },
	      { PLACE_INSIDE, 6 } } } },
	{ "6 dB inside, drifting 2 Hz/s", { { { PLACE_INSIDE, 6 } }, .hz_a_second = 2 } },
	{ "20 dB outside, fading", { { { PLACE_OUTSIDE, 20 } }, .spread_hz = 0.5 } },
	{ "20 clicks a second", { .clicks_a_second = 20, .click_s = 0.001 }, true },
	{ "3 crashes a second", { .clicks_a_second = 3, .click_s = 0.008 } },
	{ "20 clicks a second, and 6 dB inside",
	  { { { PLACE_INSIDE, 6 } }, .clicks_a_second = 20, .click_s = 0.001 } },
};

static const struct {
	const char *name;
	unsigned int how;
} ways[] = {
	{ "given", READ_GIVEN },
	{ "searched", 0 },
	{ "no front", READ_GIVEN | READ_BARE },
	{ "auto", READ_AUTO },
};

static void run_case(size_t number)
{
	double errors[ARRAY_SIZE(ways)] = { 0 };
	size_t count = MESSAGES * ARRAY_SIZE(modes);
	size_t way_count = ARRAY_SIZE(ways) - !cases[number].with_auto;
	struct rng rng = { number };

	for (size_t i = 0; i < count; i++) {
		struct hindered hindered =
			hinder(modes[i / MESSAGES].mode, &cases[number].hindrance,
			       modes[i / MESSAGES].snr_db, &rng);

		for (size_t way = 0; way < way_count; way++)
			errors[way] += MIN(hindered_errors(&hindered, ways[way].how), 1);
		hindered_free(&hindered);
	}
	printf("%-38s", cases[number].name);
	for (size_t way = 0; way < way_count; way++) {
		double percent = 100 * errors[way] / (double)count;

		if (!(ways[way].how & READ_BARE))
			figure(percent, "front/%s, %s/errors, %%", cases[number].name,
			       ways[way].name);
		printf(" %8.1f%%", percent);
	}
	putchar('\n');
}

int main(void)
{
	setlinebuf(stdout);
	printf("%-38s", "Character errors");
	for (size_t way = 0; way < ARRAY_SIZE(ways); way++)
		printf(" %9s", ways[way].name);
	putchar('\n');
	for (size_t number = 0; number < ARRAY_SIZE(cases); number++)
		run_case(number);
	return EXIT_SUCCESS;
}
