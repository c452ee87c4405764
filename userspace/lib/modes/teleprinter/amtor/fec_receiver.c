// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver for AMTOR FEC and NAVTEX. The soft bits of a word's two copies
 * are added, and the sum is compared with every word of the alphabet.
 *
 * It needs no phasing to lock. For each of the 14 places where a pair of slots
 * could end, either way up, it keeps a running total of the odds that the bits
 * are two copies of a valid word and not chance. The first total to grow large
 * wins, and the text is read from where that total began. The same odds are the
 * squelch: words are held back until they add up in favour.
 *
 * Audio that is lost or put in either moves the pairs, so that another place
 * wins, or leaves two copies that do not belong together. Both are marked, and
 * so is a signal that goes without ending.
 */
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/symbol_clock.h"
#include "modes/teleprinter/amtor/fec_bits.h"
#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/receiver.h"

#define LONGEST_HOLD_BITS (100 * PAIR_BITS)
#define OPENING_PAIRS 4
#define WEIGH_BITS 28
#define SETTLE_BITS 7
#define LOST_BITS 120 /* more than the text lags */

/* One pair of slots gives odds of 6 at most. Chance reaches LOCK_ODDS about once a year. */
#define LOCK_ODDS 22.0f
#define UNLOCK_ODDS (-40.0f)
#define PRINT_ODDS 3.0f
#define RESUME_ODDS 9.0f /* after a doubtful pair, or the end of a transmission */
#define PAIR_COST 0.5f /* so that totals fall in silence */
#define PHASING_WEIGHT 16 /* it shows the polarity, where text could be selective */

#define BUZZ_BITS 5
#define BUZZ_MEMORY 64 /* bits */
#define BUZZ_SURE 4.0f /* odds of a bit, past which it counts no more */
#define BUZZ_LIKENESS 0.5f /* a correlation; one word over and over reaches 3/7 */

struct phase {
	float odds;
	int64_t first; /* the end of the pair with which those began */
};

struct buzz {
	float odds[BUZZ_BITS]; /* the latest, as a ring */
	float alike, all; /* the mean product of two so far apart, and of its size */
};

struct fec_receiver {
	struct receiver receiver;
	struct symbol_clock clock;
	struct levels levels;
	struct fec_text text;

	struct soft_bit weighing[WEIGH_BITS];
	size_t weighing_count;
	int64_t last_tick; /* of the newest of those */
	struct fec_bits bits;
	struct buzz buzz;

	struct phase phases[2][PAIR_BITS]; /* upright and inverted */
	bool inverted;
	int64_t printed; /* the end of the last pair read; while locked, it gives the phase */
	float held_odds; /* of the pairs since */
	float latest_odds; /* of the newest pair in the locked phase */
	int64_t gap; /* the bit at which the host last lost audio, until that is printed; or 0 */

	/* Of all the pairs that were read. */
	int64_t pairs;
	double odds;
	int64_t upright; /* votes, less those for inverted */
};

static const struct symbol_clock_params timing = { BIT_TICKS, .reach = 20, .memory = 80,
						   .ahead = 48, .levelled = true };

static void fec_init(struct receiver *receiver)
{
	struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	symbol_clock_init(&rx->clock, timing);
	levels_init(&rx->levels, receiver->params.baud);
	fec_text_init(&rx->text, &receiver->params, &receiver->sink);
}

static uint8_t symbol_at(const struct fec_receiver *rx, int64_t end, bool inverted)
{
	float odds[SYMBOLS];

	fec_bits_symbol_odds(&rx->bits, end, inverted, odds);
	return ccir476_likeliest(odds);
}

static void print_pair(struct fec_receiver *rx, int64_t end)
{
	uint8_t symbol = SYMBOL_BAD;
	enum fec_damage damage;
	bool phased = rx->text.last_symbol == SYMBOL_RQ;
	float odds[SYMBOLS];

	fec_bits_symbol_odds(&rx->bits, end, rx->inverted, odds);
	damage = fec_bits_damage(&rx->bits, end, rx->inverted, odds);
	if (rx->gap && end >= rx->gap) {
		if (end < rx->gap + PAIR_BITS)
			fec_text_lose(&rx->text, SHIFTS_ANY_CODES);
		rx->gap = 0;
	}
	if (damage == FEC_SOUND)
		symbol = fec_text_put(&rx->text, odds, rx->inverted);
	else
		fec_text_lose(&rx->text, damage == FEC_HOLE ? 1 : SHIFTS_ANY_CODES);
	rx->printed = end;
	rx->pairs++;
	rx->odds += fec_bits_pair_odds(&rx->bits, end, rx->inverted) - PAIR_COST;
	rx->upright +=
		(rx->inverted ? -1 : 1) * (phased && symbol == SYMBOL_RQ ? PHASING_WEIGHT : 1);
}

static void print_held(struct fec_receiver *rx)
{
	while (rx->printed + PAIR_BITS <= rx->bits.count)
		print_pair(rx, rx->printed + PAIR_BITS);
	rx->held_odds = 0;
	rx->receiver.heard = rx->last_tick - (int64_t)rx->weighing_count * BIT_TICKS;
}

/* May text have passed between the last pair that was read, and a lock from @first on? */
static bool follows_gap(const struct fec_receiver *rx, bool inverted, int64_t first)
{
	const struct fec_text *text = &rx->text;
	bool turned = inverted != rx->inverted && (first - rx->printed) % PAIR_BITS == 0;

	if (!rx->printed)
		return false;
	if (text->last_symbol < BAUDOT_CODES)
		return true;
	if (symbol_at(rx, first, inverted) >= BAUDOT_CODES)
		return text->begun && first - rx->printed < LONGEST_HOLD_BITS;
	return !turned; /* as a selective call does after its phasing */
}

static void lock(struct fec_receiver *rx, bool inverted, int64_t first)
{
	first += MAX(rx->bits.count - LONGEST_HOLD_BITS - first, 0) / PAIR_BITS * PAIR_BITS;
	while (first < rx->printed + WORD_BITS)
		first += PAIR_BITS;
	memset(rx->phases, 0, sizeof(rx->phases));
	rx->receiver.signal = true;

	/* If it opens with phasing, whatever seemed to come before that was noise. */
	for (int pair = 0; pair <= OPENING_PAIRS; pair++) {
		if (first + pair * PAIR_BITS <= rx->bits.count &&
		    symbol_at(rx, first + pair * PAIR_BITS, inverted) == SYMBOL_RQ) {
			first += pair * PAIR_BITS;
			break;
		}
	}
	if (follows_gap(rx, inverted, first))
		fec_text_gap(&rx->text);
	rx->inverted = inverted;
	rx->printed = first - PAIR_BITS;
	print_held(rx);
}

static void follow_lock(struct fec_receiver *rx, float odds)
{
	bool open = !rx->receiver.params.tuning.squelch;
	bool in_doubt =
		rx->bits.count - rx->printed > PAIR_BITS || rx->text.last_symbol == SYMBOL_ALPHA;

	rx->latest_odds = odds;
	rx->held_odds += odds;
	if (rx->held_odds > (in_doubt ? RESUME_ODDS : PRINT_ODDS)) {
		print_held(rx);
	} else if (rx->held_odds < UNLOCK_ODDS ||
		   rx->bits.count - rx->printed > LONGEST_HOLD_BITS) {
		fec_text_fade(&rx->text);
		rx->receiver.signal = false;
		rx->latest_odds = 0;
	} else if (open && rx->printed < rx->bits.count) {
		print_pair(rx, rx->bits.count);
	}
}

/* A challenger has to do better than the locked phase, not merely well. */
static void challenge(struct fec_receiver *rx, bool inverted, float odds)
{
	struct phase *phase = &rx->phases[inverted][rx->bits.count % PAIR_BITS];

	if (phase->odds <= 0)
		phase->first = rx->bits.count;
	phase->odds = MAX(phase->odds + odds - MAX(rx->latest_odds, 0), 0);
	if (phase->odds > LOCK_ODDS)
		lock(rx, inverted, phase->first);
}

/* Mains buzz at 60 Hz repeats every five bits, and so its two copies always agree. */
static bool is_buzz(struct buzz *buzz, int64_t count, float odds)
{
	float *before = &buzz->odds[count % BUZZ_BITS];
	float now = CLAMP(odds, -BUZZ_SURE, BUZZ_SURE), product = now * *before;

	*before = now;
	buzz->alike += (product - buzz->alike) / BUZZ_MEMORY;
	buzz->all += (fabsf(product) - buzz->all) / BUZZ_MEMORY;
	return buzz->alike > BUZZ_LIKENESS * buzz->all + 1;
}

static void add_bit(struct fec_receiver *rx, const struct soft_bit *bit)
{
	float odds[2];

	fec_bits_add(&rx->bits, bit->odds, bit->heard.power);
	fec_bits_newest_odds(&rx->bits, odds);
	if (is_buzz(&rx->buzz, rx->bits.count, bit->odds))
		odds[0] = odds[1] = 0;
	for (int inverted = 0; inverted < 2; inverted++) {
		if (rx->receiver.signal && inverted == rx->inverted &&
		    (rx->bits.count - rx->printed) % PAIR_BITS == 0)
			follow_lock(rx, odds[inverted] - PAIR_COST);
		else
			challenge(rx, inverted, odds[inverted] - PAIR_COST);
	}
}

static void settle_bits(struct fec_receiver *rx, size_t count)
{
	levels_weigh(&rx->levels, rx->weighing, rx->weighing_count, count);
	for (size_t i = 0; i < count; i++) {
		rx->weighing_count--;
		add_bit(rx, &rx->weighing[i]);
	}
	memmove(rx->weighing, rx->weighing + count, rx->weighing_count * sizeof(*rx->weighing));
}

static void take_bits(struct fec_receiver *rx, bool all)
{
	int64_t tick;

	while ((tick = llround(symbol_clock_next(&rx->clock, all)))) {
		rx->weighing[rx->weighing_count++].heard = *tones_at(&rx->receiver.tones, tick);
		rx->last_tick = tick;
		if (rx->weighing_count == WEIGH_BITS)
			settle_bits(rx, SETTLE_BITS);
	}
	rx->receiver.baud = rx->receiver.tones.baud * symbol_clock_speed(&rx->clock);
}

static void fec_tick(void *receiver)
{
	struct fec_receiver *rx = receiver;
	const struct tones *tones = &rx->receiver.tones;

	symbol_clock_put(&rx->clock,
			 fabsf(tone_balance(tones_at(tones, tones->now)) - tones->threshold));
	if (tones->now % BIT_TICKS == 0)
		take_bits(rx, false);
}

/* Its phasing gives a caller time, so there is no need to go back. */
static void fec_follow(struct receiver *receiver)
{
	receiver_retune_if_lost(receiver, LOST_BITS * BIT_TICKS);
}

static void fec_flush(struct receiver *receiver)
{
	struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	take_bits(rx, true);
	if (rx->weighing_count)
		settle_bits(rx, rx->weighing_count);
	if (receiver->signal && rx->held_odds > PRINT_ODDS)
		print_held(rx);
	else if (receiver->signal && rx->printed + PAIR_BITS <= rx->bits.count)
		fec_text_fade(&rx->text);
	while (receiver->signal && rx->printed + PAIR_BITS > rx->bits.count &&
	       fec_bits_first_will_do(&rx->bits, rx->printed + PAIR_BITS, rx->inverted))
		print_pair(rx, rx->printed + PAIR_BITS);
	shifts_flush(&rx->text.shifts);
}

void fec_receiver_gap(struct receiver *receiver)
{
	struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	rx->gap = rx->bits.count + (int64_t)rx->weighing_count +
		  (receiver->tones.now - rx->last_tick) / BIT_TICKS;
}

static void fec_fit(const struct receiver *receiver, struct fit *fit)
{
	const struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	fit->odds = rx->odds;
	fit->inverted = rx->upright < 0;
	fit->seconds = (double)rx->pairs * PAIR_BITS / receiver->params.baud;
}

const struct receiver_kind fec_receiver = {
	.size = sizeof(struct fec_receiver),
	.init = fec_init,
	.tick = fec_tick,
	.follow = fec_follow,
	.flush = fec_flush,
	.fit = fec_fit,
};
