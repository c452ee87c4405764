/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A beacon's frequency through one pass. */
#ifndef FXB_MODES_DOPPLER_READINGS_H
#define FXB_MODES_DOPPLER_READINGS_H

#include <stddef.h>

#include "modes/doppler/timestamp.h"

#define MAX_PASS_S (3 * 3600)

struct reading {
	double time_s;
	double hz;
	char doubtful_mark; /* in a table, as for struct number */
};

/* All zero is an empty list. */
struct readings {
	struct reading *item; /* the caller frees it */
	size_t count;
	size_t capacity;
	bool no_memory; /* so some are missing, and no curve is fitted */
	enum time_kind kind;
	char doubt[200]; /* about how the times were read, for the user; or empty */
	const char *zone_doubt, *frequency_doubt; /* likewise; or NULL */
};

void readings_add(struct readings *readings, double time_s, double hz);

/* Whether @stamp is of the same pass as the first. Moves a time of day across midnight. */
int readings_check_time(const struct readings *readings, struct timestamp *stamp,
			struct error *err);

/* Puts them in order of time, and averages neighbours until there are at most @most. */
void readings_condense(struct readings *readings, size_t most);

#endif
