/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A reader finds letters in whatever comes and goes. Here they wait until the
 * signal that they came from is known to be Morse, or are dropped.
 */
#ifndef FXB_MODES_MORSE_SCRUTINY_H
#define FXB_MODES_MORSE_SCRUTINY_H

#include "modes/morse/spacing.h"
#include "modes/narrow/design.h"

#define SCRUTINY_TICKS (16 * NARROW_RATE_HZ)
#define SCRUTINY_ROOM (SCRUTINY_TICKS + 4 * NARROW_RATE_HZ)
#define SCRUTINY_LETTERS 48

struct suspect {
	struct spaced_letter letter;
	int64_t start, end; /* ticks, with some of the gap to either side */
	float swing; /* as from swing_odds() */
};

/* It starts as zeros. */
struct scrutiny {
	float complex ticks[SCRUTINY_ROOM];
	float whole[SCRUTINY_ROOM];
	float evidence[SCRUTINY_ROOM];
	float noises[SCRUTINY_ROOM];
	int64_t first, now; /* the numbers of the oldest tick there, and of the next */

	/* A passage is a run of letters that seem to have one source. */
	int64_t passage_start;
	bool unkeyed; /* its swing is not a key's */
	float swing; /* the sum, of late */
	bool trusted;
	bool proven; /* and not just for want of more to learn */
	bool sham; /* letters have been dropped since any were cleared */
	int64_t next_look;

	struct suspect held[SCRUTINY_LETTERS];
	size_t cleared; /* so many of them may be taken, */
	size_t alike; /* so many belong to the passage, and the rest may begin another */
	size_t count;
	float change; /* the odds that they do */
	char owed; /* the break that stands for dropped letters */
};

/* Each tick as it comes, with the power of the whole audio. */
void scrutiny_hear(struct scrutiny *scrutiny, float complex tick, float whole);

/* The evidence for @count ticks, of which the last is @age ticks old. @noise is in their mean. */
void scrutiny_weigh(struct scrutiny *scrutiny, int age, int count, float evidence, float noise);

/* A letter that lasted from one age to another. Take all that there is, before and after. */
void scrutiny_put(struct scrutiny *scrutiny, const struct spaced_letter *letter, double start_age,
		  double end_age);
bool scrutiny_take(struct scrutiny *scrutiny, struct spaced_letter *letter);

/* The sender has paused, so no more is to be learnt about the letters that wait. */
void scrutiny_conclude(struct scrutiny *scrutiny);

/* The latest letters were not Morse. */
bool scrutiny_is_sham(const struct scrutiny *scrutiny);

#endif
