// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/join.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define OVERLAP 8 /* characters that must agree */
#define RIVALS \
	12 /* characters beyond the least lead that fits, where another may be the true one */

bool join_add(struct join *join, char c)
{
	char last = join->text[JOIN_CHARACTERS - 1];

	if (!c || c == '\a' || c == '\r' || (c == '\n' && (!last || last == '\n')))
		return false;
	memmove(join->text, join->text + 1, JOIN_CHARACTERS - 1);
	join->text[JOIN_CHARACTERS - 1] = c;
	return true;
}

/* How many characters agree at that @lead, back from the end: JOIN_CHARACTERS if all do. */
static int agreement(const struct join *old, const struct join *next, int lead)
{
	int old_end = JOIN_CHARACTERS + MIN(lead, 0), next_end = JOIN_CHARACTERS - MAX(lead, 0);

	for (int count = 0; count < MIN(old_end, next_end); count++)
		if (old->text[old_end - 1 - count] != next->text[next_end - 1 - count])
			return count;
	return JOIN_CHARACTERS;
}

/* Text that repeats fits at several leads, and only what came before it can choose one. */
bool join_meet(const struct join *old, const struct join *next, int *lead)
{
	int farthest = JOIN_CHARACTERS - OVERLAP, best = OVERLAP - 1;
	bool sure = false,
	     blank = !old->text[JOIN_CHARACTERS - 1] || !next->text[JOIN_CHARACTERS - 1];

	*lead = 0;
	for (int step = 0; (step + 1) / 2 <= farthest; step++) {
		int trial = step % 2 ? (step + 1) / 2 : -step / 2;
		int count = agreement(old, next, trial);

		if (count == best && !blank)
			sure = false;
		if (count <= best)
			continue;
		farthest = MIN(farthest, abs(trial) + RIVALS);
		best = count;
		*lead = trial;
		sure = true;
	}
	if (!sure)
		*lead = 0;
	return sure;
}
