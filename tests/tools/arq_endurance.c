// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two AMTOR ARQ stations pass 5,000 characters each way while a third listens.
 * It fails if a character is lost, doubled or changed. With "all" it runs other
 * conditions as well as the hardest.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "support/arq_contact.h"
#include "support/figure.h"
#include "support/score.h"

#define GROUPS 834

struct row {
	const char *name;
	struct arq_conditions conditions;
	double outage_s; /* once in each direction */
	double listener_limit; /* of its errors */
};

static bool run_row(struct row row)
{
	struct rng rng = { row.conditions.seed = 1 };
	char *out = random_groups(&rng, GROUPS), *back = random_groups(&rng, GROUPS);
	char *handed = xasprintf("%s+?", out), *both = xasprintf("%s\n%s\n", handed, back);
	struct arq_contact *contact;
	const char *listened;
	double overheard, unmarked;
	size_t errors;
	bool met;

	row.conditions.listener = true;
	contact = arq_contact_create(&row.conditions);
	met = arq_contact_exchange(contact, out, back, row.outage_s);
	errors = edit_distance(handed, contact->stations[SLAVE].typist.received) +
		 edit_distance(back, contact->stations[MASTER].typist.received);
	listened = contact->stations[LISTENER].typist.received;
	overheard = character_error_rate(both, listened);
	unmarked = (double)unmarked_errors(both, listened) / (double)strlen(both);
	met = met && !errors && overheard <= row.listener_limit;

	printf("%-46s %10zu %7zu %9.1f %9.2f%% %9.2f%%%s\n", row.name, strlen(out) + strlen(back),
	       errors,
	       figure((double)strlen(both) * TEXT_RATE_HZ / (double)contact->now,
		      "text/ARQ, %s/a second", row.name),
	       figure(100 * overheard, "text/ARQ, %s/listener's errors, %%", row.name),
	       figure(100 * unmarked, "text/ARQ, %s/unmarked, %%", row.name),
	       met ? "" : "  FAILED");
	arq_contact_destroy(contact);
	free(out);
	free(back);
	free(handed);
	free(both);
	return met;
}

int main(int argc, char **argv)
{
	const struct row rows[] = {
		{ "poor path, 0 dB, 30 ms, 100 ppm, 20 s outages",
		  { 0, FADING_POOR, 0.03, 100 },
		  20,
		  0.2 },
		{ "white noise, 0 dB", { 0 }, 0, 0.001 },
		{ "white noise, -5 dB", { -5 }, 0, 1 },
		{ "0 dB, 80 ms of delay in each host",
		  { 0, .host_lag_s = { 0.06, 0.06 } },
		  0,
		  0.001 },
		{ "0 dB, each host stalls every 5 s", { 0, .stall_chance = 0.2 }, 0, 1 },
	};
	size_t count = argc > 1 && !strcmp(argv[1], "all") ? ARRAY_SIZE(rows) : 1;
	bool met = true;

	printf("%-46s %10s %7s %9s %10s %10s\n", "AMTOR ARQ", "characters", "errors", "a second",
	       "listener", "unmarked");
	for (size_t i = 0; i < count; i++)
		met &= run_row(rows[i]);
	return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
