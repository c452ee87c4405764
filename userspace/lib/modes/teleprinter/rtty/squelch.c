// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two sequential tests, one behind the other. Each adds up odds, holds frames
 * back meanwhile, and passes or drops them all once the sum is large either way.
 * The first asks whether there is more than noise, and the second whether that
 * is start-stop keying. The second sees only what the first has passed, so a
 * sender whose carrier drops between characters is judged on them all together.
 */
#include "modes/teleprinter/rtty/squelch.h"

#include "base/util.h"

#define AUDIBLE_RATIO 3.6f
#define CARRIER_ODDS 10.0f
#define NO_CARRIER_ODDS (-14.0f)
#define FRAME_ODDS 6.0f /* the most that one frame counts for */
#define LONE_RATIO 20.0f /* unless it is this strong */

#define SENSE_ODDS 9.0f
#define RESTING_ODDS 4.5f /* will do once the sender has stopped */
#define FLUSH_ODDS 3.0f /* or the audio */
#define FIRST_DOUBT_ODDS (-2.0f) /* drop what is held, while it is shut */
#define NONSENSE_ODDS (-15.0f) /* shut it */
#define CREDIT_ODDS 1.0f /* that good characters leave for the next */
#define RETURN_ODDS (-1.5f) /* that a carrier which comes on again is the same sender's */
#define FAINT_WORTH 0.3f /* of the odds of a frame that is not clear */
#define MOST_DISTRUST 25.0f
#define DISTRUST_FADE 0.2f /* each frame with no signal, or idle */

/* In frames. */
#define OVER_AFTER 7 /* with no carrier */
#define LONG_OVER 8 /* a shorter one is a key press, after which the shift stays as it is */
#define STRANGER_AFTER 30 /* with no carrier: whoever comes then must show sense anew */
#define INTRUDER_AFTER 3 /* the same, after nonsense */
#define IDLE_AFTER 60 /* of steady mark: then it is only a carrier */

void squelch_init(struct squelch *squelch,
		  void (*print)(void *context, const struct character *character), void *context)
{
	*squelch = (struct squelch){ print, context, .unread = IDLE_AFTER };
}

void squelch_restart(struct squelch *squelch)
{
	squelch_drop(squelch);
	squelch->sense = (struct squelch_gate){ 0 };
	squelch->held_count = 0;
}

void squelch_drop(struct squelch *squelch)
{
	squelch->carrier = (struct squelch_gate){ 0 };
	squelch->unsure_count = 0;
}

static void print_held(struct squelch *squelch)
{
	for (size_t i = 0; i < squelch->held_count; i++)
		squelch->print(squelch->context, &squelch->held[i]);
	squelch->held_count = 0;
	squelch->distrust = 0;
	squelch->sense = (struct squelch_gate){ true, MIN(squelch->sense.odds, CREDIT_ODDS) };
}

static void judge_sense(struct squelch *squelch, const struct hearing *hearing)
{
	struct squelch_gate *gate = &squelch->sense;
	bool faint = !hearing->idle && hearing->ratio <= SQUELCH_CLEAR_RATIO;
	float needed = squelch->distrust + (hearing->idle ? RESTING_ODDS : SENSE_ODDS);
	float least = MIN(squelch->distrust + FIRST_DOUBT_ODDS, 0);

	if (hearing->character)
		squelch->held[squelch->held_count++] = *hearing->character;
	gate->odds += hearing->sense * (faint ? FAINT_WORTH : 1);

	if (gate->odds > (gate->open ? 0 : needed)) {
		if (squelch->held_count || !hearing->idle)
			squelch->unread = 0;
		print_held(squelch);
	} else if (gate->odds < (gate->open ? NONSENSE_ODDS : least) ||
		   squelch->held_count == SQUELCH_HOLD) {
		squelch->distrust = CLAMP(squelch->distrust - gate->odds, 0, MOST_DISTRUST);
		*gate = (struct squelch_gate){ 0 };
		squelch->held_count = 0;
	}
}

void squelch_flush(struct squelch *squelch)
{
	if (squelch->sense.odds > FLUSH_ODDS + squelch->distrust)
		print_held(squelch);
}

static void pass_unsure(struct squelch *squelch)
{
	if (!squelch->carrier.open) {
		squelch->carried = 0;
		if (squelch->sense.open)
			squelch->sense.odds = MIN(squelch->sense.odds, RETURN_ODDS);
	}
	for (size_t i = 0; i < squelch->unsure_count; i++)
		judge_sense(squelch, &squelch->unsure[i]);
	squelch->carried = MIN(squelch->carried + squelch->unsure_count, LONG_OVER);
	squelch->carrier = (struct squelch_gate){ true };
	squelch->unsure_count = squelch->absent = 0;
}

static void judge_carrier(struct squelch *squelch, const struct hearing *hearing)
{
	struct squelch_gate *gate = &squelch->carrier;
	size_t place = squelch->unsure_count++;

	squelch->unsure[place] = *hearing;
	squelch->unsure[place].character = NULL;
	if (hearing->character && hearing->ratio > AUDIBLE_RATIO) {
		squelch->unsure_characters[place] = *hearing->character;
		squelch->unsure[place].character = &squelch->unsure_characters[place];
	}
	gate->odds += MIN(hearing->ratio - SQUELCH_CLEAR_RATIO, FRAME_ODDS);
	if (gate->odds > (gate->open ? 0 : CARRIER_ODDS) || hearing->ratio > LONE_RATIO)
		pass_unsure(squelch);
	else if (gate->odds < (gate->open ? NO_CARRIER_ODDS : 0) ||
		 squelch->unsure_count == SQUELCH_HOLD)
		squelch_drop(squelch);
}

bool squelch_put(struct squelch *squelch, const struct hearing *hearing)
{
	unsigned int absent = squelch->absent;

	squelch->unread = MIN(squelch->unread + 1, IDLE_AFTER);
	if (!squelch->carrier.open)
		squelch->absent = MIN(absent + 1, STRANGER_AFTER);
	/* Silence is a rest too, after a character that was more than noise. */
	if (hearing->idle && hearing->ratio <= AUDIBLE_RATIO && hearing->sense > 0 &&
	    !squelch->unsure_count && !absent)
		judge_sense(squelch, &(struct hearing){ .sense = hearing->sense, .idle = true });
	else
		judge_carrier(squelch, hearing);
	if (hearing->idle || !squelch->carrier.open)
		squelch->distrust = MAX(squelch->distrust - DISTRUST_FADE, 0);
	if (squelch->absent > absent &&
	    squelch->absent == (squelch->distrust > RESTING_ODDS ? INTRUDER_AFTER : STRANGER_AFTER))
		squelch_restart(squelch);
	squelch->signal =
		squelch->sense.open && squelch->absent < OVER_AFTER && squelch->unread < IDLE_AFTER;
	return squelch->absent == OVER_AFTER && absent < OVER_AFTER &&
	       squelch->carried == LONG_OVER;
}

bool squelch_has_carrier(const struct squelch *squelch)
{
	return squelch->carrier.open || squelch->carrier.odds >= FRAME_ODDS;
}

bool squelch_is_open(const struct squelch *squelch)
{
	return squelch->carrier.open && squelch->sense.open && squelch->sense.odds > 0;
}
