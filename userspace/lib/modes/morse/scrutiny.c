// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The last seconds are put to the same test as a clip is. They may hold two
 * senders of different speeds, or speech and then Morse, so the very latest
 * part can clear a signal that the whole would condemn.
 */
#include "modes/morse/scrutiny.h"

#include <string.h>

#include "modes/morse/likeness.h"
#include "modes/odds.h"

#define LATEST_TICKS (3 * NARROW_RATE_HZ)
#define FAINT_CONTRAST \
	1.75 /* what is so faint is read badly at best, and gets no benefit of the doubt */
#define DOUBT_TICKS (NARROW_RATE_HZ / 2)
#define TRUST_TICKS (5 * NARROW_RATE_HZ)

void scrutiny_put(struct scrutiny *scrutiny, float complex tick, float evidence)
{
	size_t old = SCRUTINY_ROOM - SCRUTINY_TICKS;

	if (scrutiny->count == SCRUTINY_ROOM) {
		scrutiny->count = SCRUTINY_TICKS;
		memmove(scrutiny->ticks, scrutiny->ticks + old, SCRUTINY_TICKS * sizeof(tick));
		memmove(scrutiny->evidence, scrutiny->evidence + old,
			SCRUTINY_TICKS * sizeof(evidence));
	}
	scrutiny->ticks[scrutiny->count] = tick;
	scrutiny->evidence[scrutiny->count++] = evidence;
	scrutiny->settled -= scrutiny->settled > 0;
}

static double odds_of_last(const struct scrutiny *scrutiny, size_t count, double noise)
{
	size_t first = scrutiny->count - MIN(count, scrutiny->count);
	struct keyed_ticks heard = { scrutiny->ticks + first, scrutiny->evidence + first,
				     scrutiny->count - first, noise };
	struct likeness found = morse_likeness(&heard);

	return found.odds < 0 && found.contrast < FAINT_CONTRAST ? -ODDS_SURE : found.odds;
}

bool scrutiny_is_sham(struct scrutiny *scrutiny, size_t age, double noise)
{
	double odds;

	if (scrutiny->settled)
		return scrutiny->sham;
	odds = odds_of_last(scrutiny, MIN(age, SCRUTINY_TICKS), noise);
	scrutiny->sham =
		odds <= -ODDS_SURE && odds_of_last(scrutiny, MIN(age, LATEST_TICKS), noise) <= 0;
	scrutiny->settled = odds >= ODDS_SURE ? TRUST_TICKS : DOUBT_TICKS;
	return scrutiny->sham;
}
