// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each letter's swing tells at once, if the signal is strong, whether a key made
 * it. Where that changes, as when Morse follows a teleprinter, a new passage
 * begins. A passage is trusted once its swing and its likeness together speak
 * for Morse, and until they speak against it. One that is too short or
 * uneven to show its timing must at least be a plain tone, cleanly keyed.
 */
#include "modes/morse/scrutiny.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "modes/morse/likeness.h"
#include "modes/morse/swing.h"
#include "modes/odds.h"

/* In ticks. */
#define JUDGED (10 * NARROW_RATE_HZ)
#define LONGEST_HOLD (8 * NARROW_RATE_HZ)
#define DOUBT_TIME NARROW_RATE_HZ
#define TRUST_TIME (5 * NARROW_RATE_HZ)
#define SURROUNDINGS (5 * NARROW_RATE_HZ)
#define STIR_TICKS 25

#define FLANK_DOTS 1.5
#define STIR_SHARE 0.3 /* of a mark's power, and so more than any leak */
#define STIR_OVER_NOISE 2
#define CALM_RATIO 1.6F /* of the loudest tenth of a second to the mean */
#define AMPLE_MARKS 16 /* in which the timing of Morse would show */
#define FAINTEST_SNR 1 /* of a tick */
#define VANISHED_SNR 0.1
#define LONE_MARKS 2
#define SHORT_OVER_MARKS 6
#define FEWEST_MARKS 5 /* that mean anything amid other sounds */

/* Natural logarithms. */
#define CHANGE_ODDS 9
#define CHANGE_SLACK 1 /* for each letter */
#define LENGTH_ODDS 1.0 /* of a long letter, and against one of a single mark */
#define CLEAN_ODDS 6
#define ALONE_ODDS 3
#define RESTLESS_COST 2
#define ENOUGH_ODDS 16
#define LEAST_ODDS 5 /* when no more is to be learnt */
#define SHAM_COST 5 /* just after other letters were dropped */

static void forget_oldest(void *ticks, size_t size)
{
	memmove(ticks, (char *)ticks + (SCRUTINY_ROOM - SCRUTINY_TICKS) * size,
		SCRUTINY_TICKS * size);
}

void scrutiny_hear(struct scrutiny *scrutiny, float complex tick, float whole)
{
	size_t slot;

	if (scrutiny->now - scrutiny->first == SCRUTINY_ROOM) {
		scrutiny->first += SCRUTINY_ROOM - SCRUTINY_TICKS;
		forget_oldest(scrutiny->ticks, sizeof(*scrutiny->ticks));
		forget_oldest(scrutiny->whole, sizeof(*scrutiny->whole));
		forget_oldest(scrutiny->evidence, sizeof(*scrutiny->evidence));
		forget_oldest(scrutiny->noises, sizeof(*scrutiny->noises));
	}
	slot = (size_t)(scrutiny->now++ - scrutiny->first);
	scrutiny->ticks[slot] = tick;
	scrutiny->whole[slot] = whole;
	scrutiny->evidence[slot] = scrutiny->noises[slot] = 0;
}

void scrutiny_weigh(struct scrutiny *scrutiny, int age, int count, float evidence, float noise)
{
	int64_t end = scrutiny->now - scrutiny->first - age;

	for (int64_t slot = MAX(end - count, 0); slot < end; slot++) {
		scrutiny->evidence[slot] = evidence / (float)count;
		scrutiny->noises[slot] = noise * (float)count;
	}
}

static struct keyed_ticks ticks_between(const struct scrutiny *scrutiny, int64_t start, int64_t end)
{
	int64_t last = CLAMP(end, scrutiny->first, scrutiny->now) - scrutiny->first;
	int64_t slot = CLAMP(start - scrutiny->first, 0, last);

	return (struct keyed_ticks){ scrutiny->ticks + slot, scrutiny->whole + slot,
				     scrutiny->evidence + slot, (size_t)(last - slot) };
}

/* The same, with the noise of that time. */
static struct keyed_ticks sound_between(const struct scrutiny *scrutiny, int64_t start, int64_t end)
{
	struct keyed_ticks heard = ticks_between(scrutiny, start, end);
	const float *noises = scrutiny->noises + (heard.ticks - scrutiny->ticks);
	float sum = FLT_MIN;

	for (size_t i = 0; i < heard.count; i++)
		sum += noises[i];
	heard.noise = sum / (double)MAX(heard.count, 1);
	return heard;
}

static bool is_stirred(const struct scrutiny *scrutiny, int64_t start, int64_t end, double limit)
{
	struct keyed_ticks heard = ticks_between(scrutiny, start, end);
	float level = 0;

	for (size_t i = 0; i < heard.count; i++) {
		level += (power_of(heard.ticks[i]) - level) / STIR_TICKS;
		if (level > limit)
			return true;
	}
	return false;
}

static int64_t passage_end(const struct scrutiny *scrutiny)
{
	return scrutiny->held[scrutiny->alike - 1].end;
}

static int marks_in(const struct suspect *suspect)
{
	return ilogb(suspect->letter.letter.code);
}

static size_t marks_waiting(const struct scrutiny *scrutiny)
{
	size_t marks = 0;

	for (size_t i = scrutiny->cleared; i < scrutiny->alike; i++)
		marks += (size_t)marks_in(&scrutiny->held[i]);
	return marks;
}

/* What is made of other sounds is mostly E and T, and text is mostly longer letters. */
static double odds_by_spelling(const struct scrutiny *scrutiny, const struct likeness *found)
{
	double odds = 0;

	for (size_t i = scrutiny->cleared; i < scrutiny->alike; i++)
		odds += LENGTH_ODDS * (MIN(marks_in(&scrutiny->held[i]), 3) - 2);
	return CLAMP(odds, found->clean ? -CLEAN_ODDS : -ENOUGH_ODDS, 0);
}

/* Nothing like its marks has sounded for a while before the passage, or since. */
static bool is_alone(const struct scrutiny *scrutiny, const struct likeness *found, double noise)
{
	int64_t start = scrutiny->passage_start;
	double limit = (STIR_SHARE * found->snr + STIR_OVER_NOISE) * noise;

	return !scrutiny->sham && !is_stirred(scrutiny, start - SURROUNDINGS, start, limit) &&
	       !is_stirred(scrutiny, passage_end(scrutiny), scrutiny->now, limit);
}

/* The rest of the audio was steady before the passage, as it is not while someone speaks. */
static bool was_calm(const struct scrutiny *scrutiny)
{
	int64_t start = scrutiny->passage_start;
	struct keyed_ticks heard = ticks_between(scrutiny, start - SURROUNDINGS, start);
	float all = 0, most = 0, blocks = 0;

	for (size_t end = heard.count; end >= STIR_TICKS; end -= STIR_TICKS) {
		float sum = 0;

		for (size_t i = end - STIR_TICKS; i < end; i++)
			sum += heard.whole[i];
		all += sum;
		blocks += sum > 0;
		most = MAX(most, sum);
	}
	return most * blocks <= CALM_RATIO * all;
}

/* A mark or two may be anything, such as a carrier that is switched, or a vowel. */
static bool is_chance(const struct scrutiny *scrutiny, const struct likeness *found, double noise)
{
	if (found->marks <= LONE_MARKS &&
	    !(found->clean && scrutiny->swing >= LEAST_ODDS && was_calm(scrutiny)))
		return true;
	return found->marks < FEWEST_MARKS &&
	       (found->marks > marks_waiting(scrutiny) + 1 || !is_alone(scrutiny, found, noise));
}

/* What the sound of the marks adds to the odds, when their timing says nothing for Morse. */
static double odds_by_sound(const struct scrutiny *scrutiny, const struct likeness *found,
			    double noise)
{
	bool all_read = found->odds > -LEAST_ODDS && found->marks == marks_waiting(scrutiny);

	if (found->clean)
		return scrutiny->swing + (all_read ? CLEAN_ODDS : 0);
	if (found->marks >= AMPLE_MARKS || found->snr <= FAINTEST_SNR)
		return MIN(scrutiny->swing, 0);
	/* A vowel with one strong harmonic swings much as a key does. */
	if (!was_calm(scrutiny))
		return scrutiny->swing - RESTLESS_COST;
	/* A weak letter or two has little swing to show, but on a quiet band no other source. */
	if (all_read && found->marks <= SHORT_OVER_MARKS && is_alone(scrutiny, found, noise))
		return scrutiny->swing + ALONE_ODDS;
	return scrutiny->swing;
}

static double odds_of_passage(const struct scrutiny *scrutiny)
{
	int64_t end = passage_end(scrutiny);
	struct keyed_ticks heard =
		sound_between(scrutiny, MAX(scrutiny->passage_start, end - JUDGED), end);
	struct likeness found = morse_likeness(&heard);
	double odds = found.odds + (found.odds > 0 ? scrutiny->swing :
						     odds_by_sound(scrutiny, &found, heard.noise));

	odds += odds_by_spelling(scrutiny, &found) - (scrutiny->sham ? SHAM_COST : 0);
	if (scrutiny->trusted && found.snr < VANISHED_SNR)
		return -ODDS_SURE;
	return is_chance(scrutiny, &found, heard.noise) ? MIN(odds, 0) : odds;
}

static void start_afresh(struct scrutiny *scrutiny, int64_t start)
{
	scrutiny->passage_start = start;
	scrutiny->trusted = scrutiny->proven = false;
	scrutiny->next_look = 0;
}

static void drop(struct scrutiny *scrutiny, size_t count)
{
	struct suspect *first = scrutiny->held + scrutiny->cleared;

	for (size_t i = 0; i < count && scrutiny->owed != '\n'; i++)
		scrutiny->owed = first[i].letter.letter.before == '\n' ? '\n' : ' ';
	scrutiny->passage_start = first[count - 1].end;
	scrutiny->count -= count;
	scrutiny->alike -= count;
	memmove(first, first + count, (scrutiny->count - scrutiny->cleared) * sizeof(*first));
	scrutiny->sham = true;
}

static void clear_passage(struct scrutiny *scrutiny)
{
	char *before = &scrutiny->held[scrutiny->cleared].letter.letter.before;

	if (scrutiny->owed && *before != '\n')
		*before = scrutiny->owed;
	scrutiny->owed = 0;
	scrutiny->cleared = scrutiny->alike;
	scrutiny->sham = false;
}

/* Timing alone is slow to prove a sender, so letters at the latest speed wait longer for it. */
static int64_t longest_hold(const struct scrutiny *scrutiny, const struct suspect *suspect)
{
	int latest = scrutiny->held[scrutiny->alike - 1].letter.letter.speed;
	bool in_step = abs(suspect->letter.letter.speed - latest) <= 1;

	return scrutiny->unkeyed && in_step ? 2 * LONGEST_HOLD : LONGEST_HOLD;
}

/* How many of the passage's letters can wait no longer. */
static size_t overdue(const struct scrutiny *scrutiny)
{
	size_t i = scrutiny->cleared;

	if (scrutiny->count == SCRUTINY_LETTERS)
		return (scrutiny->alike - i) / 2;
	while (passage_end(scrutiny) - scrutiny->held[i].end >
	       longest_hold(scrutiny, &scrutiny->held[i]))
		i++;
	return i - scrutiny->cleared;
}

/* Two senders of different speeds are no Morse together, so lost trust is no verdict. */
static void look(struct scrutiny *scrutiny, bool finally)
{
	size_t waiting = scrutiny->alike - scrutiny->cleared;
	size_t due = finally ? waiting : overdue(scrutiny);
	double odds = odds_of_passage(scrutiny);

	if (scrutiny->trusted && odds <= (scrutiny->proven ? -ODDS_SURE : -LEAST_ODDS)) {
		start_afresh(scrutiny, scrutiny->held[scrutiny->cleared].start);
		odds = odds_of_passage(scrutiny);
	}
	scrutiny->trusted |= odds >= (due && !scrutiny->unkeyed ? LEAST_ODDS : ENOUGH_ODDS);
	scrutiny->proven |= odds >= ENOUGH_ODDS;
	scrutiny->next_look = scrutiny->now + (odds >= ENOUGH_ODDS ? TRUST_TIME : DOUBT_TIME);
	if (odds <= -ODDS_SURE && !scrutiny->unkeyed)
		due = waiting;
	if (due && !scrutiny->trusted)
		drop(scrutiny, due);
}

static void judge(struct scrutiny *scrutiny, bool finally)
{
	bool pressing = finally || scrutiny->count == SCRUTINY_LETTERS;

	if (scrutiny->alike == scrutiny->cleared)
		return;
	if (scrutiny->now >= scrutiny->next_look || (pressing && !scrutiny->trusted))
		look(scrutiny, finally);
	if (scrutiny->trusted)
		clear_passage(scrutiny);
}

static void take_into_passage(struct scrutiny *scrutiny)
{
	for (; scrutiny->alike < scrutiny->count; scrutiny->alike++)
		scrutiny->swing = swing_add(scrutiny->swing, scrutiny->held[scrutiny->alike].swing);
	scrutiny->change = 0;
}

static void begin_passage(struct scrutiny *scrutiny, int64_t start, bool unkeyed)
{
	judge(scrutiny, true);
	start_afresh(scrutiny, start);
	scrutiny->unkeyed = unkeyed;
	scrutiny->swing = 0;
}

static void settle_change(struct scrutiny *scrutiny, float enough)
{
	if (scrutiny->change >= enough)
		begin_passage(scrutiny, scrutiny->held[scrutiny->alike].start, !scrutiny->unkeyed);
	take_into_passage(scrutiny);
}

void scrutiny_conclude(struct scrutiny *scrutiny)
{
	if (scrutiny->count == scrutiny->cleared)
		return;
	settle_change(scrutiny, CHANGE_ODDS / 2.0F);
	judge(scrutiny, true);
}

void scrutiny_put(struct scrutiny *scrutiny, const struct spaced_letter *letter, double start_age,
		  double end_age)
{
	double flank = FLANK_DOTS * MORSE_DOT_S * NARROW_RATE_HZ / letter->wpm;
	struct suspect suspect = { *letter, scrutiny->now - llround(start_age + flank),
				   scrutiny->now - llround(end_age - flank) };
	struct keyed_ticks heard = ticks_between(scrutiny, suspect.start, suspect.end);

	if (letter->letter.before == '\n' || !scrutiny->passage_start) {
		scrutiny_conclude(scrutiny);
		begin_passage(scrutiny, suspect.start, false);
		scrutiny->sham = false;
	}
	suspect.swing = (float)swing_odds(&heard);
	scrutiny->held[scrutiny->count++] = suspect;
	scrutiny->change += (scrutiny->unkeyed ? suspect.swing : -suspect.swing) - CHANGE_SLACK;
	if (scrutiny->change <= 0 || scrutiny->change >= CHANGE_ODDS ||
	    scrutiny->count - scrutiny->alike == SCRUTINY_LETTERS / 2)
		settle_change(scrutiny, CHANGE_ODDS);
	judge(scrutiny, false);
}

bool scrutiny_take(struct scrutiny *scrutiny, struct spaced_letter *letter)
{
	if (!scrutiny->cleared)
		return false;
	*letter = scrutiny->held->letter;
	memmove(scrutiny->held, scrutiny->held + 1, --scrutiny->count * sizeof(*scrutiny->held));
	scrutiny->cleared--;
	scrutiny->alike--;
	return true;
}

bool scrutiny_is_sham(const struct scrutiny *scrutiny)
{
	if (scrutiny->unkeyed)
		return !scrutiny->trusted;
	return scrutiny->sham && !(scrutiny->count && scrutiny->swing >= LEAST_ODDS);
}
