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
 */
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/bit_clock.h"
#include "modes/teleprinter/amtor/fec_text.h"
#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/receiver.h"

#define PAIR_BITS (2 * WORD_BITS)
#define REPEAT_BITS (FEC_REPEAT_SLOTS * WORD_BITS)
#define HISTORY_BITS 2048
#define LONGEST_HOLD_BITS (100 * PAIR_BITS)
#define OPENING_PAIRS 4
#define WEIGH_BITS 28
#define SETTLE_BITS 7

/* One pair of slots gives odds of 6 at most. Chance reaches LOCK_ODDS about once a year. */
#define LOCK_ODDS 22.0f
#define UNLOCK_ODDS (-40.0f)
#define PRINT_ODDS 3.0f
#define RESUME_ODDS 9.0f /* after a doubtful pair, or the end of a transmission */
#define WORST_PAIR_ODDS (-5.0f)
#define PAIR_COST 0.5f /* so that totals fall in silence */
#define BIT_ODDS_LIMIT 9.0f /* keeps products of seven within a float */
#define SINGLE_COPY_ODDS 4.0f /* of each bit, to trust a word whose repeat has not come */
#define PHASING_MERIT 4 /* it shows the polarity, where text could be selective */
#define MERIT_ODDS 20
#define AMPLE_PAIRS 16

struct phase {
	float odds;
	int64_t first; /* the end of the pair with which those began */
};

struct fec_receiver {
	struct receiver receiver;
	struct bit_clock clock;
	struct levels levels;
	struct fec_text text;

	struct soft_bit weighing[WEIGH_BITS];
	size_t weighing_count;
	int64_t last_tick; /* of the newest of those */
	float odds[HISTORY_BITS];
	int64_t bits; /* in all, and so the end of the newest */

	struct phase phases[2][PAIR_BITS]; /* upright and inverted */
	bool inverted;
	int64_t printed; /* the end of the last pair read; while locked, it gives the phase */
	float held_odds; /* of the pairs since */
	float latest_odds; /* of the newest pair in the locked phase */
	double merit;
};

static void fec_init(struct receiver *receiver)
{
	struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	bit_clock_init(&rx->clock, &receiver->tones);
	levels_init(&rx->levels, receiver->params.baud);
	fec_text_init(&rx->text, &receiver->params, &receiver->events);
}

/* Bits that have not come yet are unknown. */
static void get_word(const struct fec_receiver *rx, int64_t end, bool inverted, float *word)
{
	for (int bit = 0; bit < WORD_BITS; bit++) {
		int64_t place = end - WORD_BITS + bit;

		word[bit] = place < rx->bits ? rx->odds[place & (HISTORY_BITS - 1)] : 0;
		word[bit] *= inverted ? -1 : 1;
	}
}

/* The odds, upright and inverted, that a valid pair ends at the newest bit. */
static void pair_odds(const struct fec_receiver *rx, float odds[2])
{
	float first[WORD_BITS], second[WORD_BITS], phasing[2] = { 1, 1 };
	float agree[WORD_BITS + 1] = { 1 }; /* by the number of marks */

	get_word(rx, rx->bits - REPEAT_BITS, false, first);
	get_word(rx, rx->bits, false, second);
	for (int bit = 0; bit < WORD_BITS; bit++) {
		float a = 1 / (1 + expf(-CLAMP(first[bit], -BIT_ODDS_LIMIT, BIT_ODDS_LIMIT)));
		float b = 1 / (1 + expf(-CLAMP(second[bit], -BIT_ODDS_LIMIT, BIT_ODDS_LIMIT)));
		float rq = ccir476_words[SYMBOL_RQ] >> bit & 1 ? a : 1 - a;
		float alpha = ccir476_words[SYMBOL_ALPHA] >> bit & 1 ? b : 1 - b;

		for (int marks = bit + 1; marks >= 0; marks--)
			agree[marks] = agree[marks] * (1 - a) * (1 - b) +
				       (marks ? agree[marks - 1] * a * b : 0);
		phasing[false] *= rq * alpha;
		phasing[true] *= (1 - rq) * (1 - alpha);
	}
	for (int inverted = 0; inverted < 2; inverted++) {
		float chance = agree[inverted ? WORD_BITS - WORD_MARKS : WORD_MARKS] +
			       phasing[inverted] * 4;

		odds[inverted] = logf(MAX(chance * (1 << PAIR_BITS) / (SYMBOLS + 4),
					  expf(WORST_PAIR_ODDS))) -
				 PAIR_COST;
	}
}

/* RQ stands for a phasing pair. */
static void symbol_odds(const struct fec_receiver *rx, int64_t end, float odds[SYMBOLS])
{
	float first[WORD_BITS], second[WORD_BITS];

	get_word(rx, end - REPEAT_BITS, rx->inverted, first);
	get_word(rx, end, rx->inverted, second);
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		odds[symbol] = ccir476_marks(symbol, first) +
			       ccir476_marks(symbol == SYMBOL_RQ ? SYMBOL_ALPHA : symbol, second);
}

static bool is_phasing(const struct fec_receiver *rx, int64_t end)
{
	float odds[SYMBOLS];

	symbol_odds(rx, end, odds);
	return ccir476_likeliest(odds) == SYMBOL_RQ;
}

static void print_pair(struct fec_receiver *rx, int64_t end)
{
	float odds[SYMBOLS];
	uint8_t symbol;

	symbol_odds(rx, end, odds);
	symbol = fec_text_put(&rx->text, odds, rx->inverted);
	rx->printed = end;
	if (!rx->inverted)
		rx->merit += symbol == SYMBOL_RQ ? PHASING_MERIT : 1;
}

static void print_held(struct fec_receiver *rx)
{
	while (rx->printed + PAIR_BITS <= rx->bits)
		print_pair(rx, rx->printed + PAIR_BITS);
	rx->held_odds = 0;
	rx->receiver.heard = rx->last_tick - (int64_t)rx->weighing_count * BIT_TICKS;
}

static void lock(struct fec_receiver *rx, bool inverted, int64_t first)
{
	first += MAX(rx->bits - LONGEST_HOLD_BITS - first, 0) / PAIR_BITS * PAIR_BITS;
	while (first < rx->printed + WORD_BITS)
		first += PAIR_BITS;
	memset(rx->phases, 0, sizeof(rx->phases));
	rx->receiver.signal = true;
	rx->inverted = inverted;

	/* If it opens with phasing, whatever seemed to come before that was noise. */
	for (int pair = 0; pair <= OPENING_PAIRS; pair++) {
		if (first + pair * PAIR_BITS <= rx->bits &&
		    is_phasing(rx, first + pair * PAIR_BITS)) {
			first += pair * PAIR_BITS;
			break;
		}
	}
	rx->printed = first - PAIR_BITS;
	print_held(rx);
}

static void follow_lock(struct fec_receiver *rx, float odds)
{
	bool open = !rx->receiver.params.squelch;
	bool in_doubt = rx->bits - rx->printed > PAIR_BITS || rx->text.last_symbol == SYMBOL_ALPHA;

	rx->latest_odds = odds;
	rx->held_odds += odds;
	if (rx->held_odds > (in_doubt ? RESUME_ODDS : PRINT_ODDS)) {
		print_held(rx);
	} else if (rx->held_odds < UNLOCK_ODDS || rx->bits - rx->printed > LONGEST_HOLD_BITS) {
		shifts_flush(&rx->text.shifts);
		rx->receiver.signal = false;
		rx->latest_odds = 0;
	} else if (open && rx->printed < rx->bits) {
		print_pair(rx, rx->bits);
	}
}

/* A challenger has to do better than the locked phase, not merely well. */
static void challenge(struct fec_receiver *rx, bool inverted, float odds)
{
	struct phase *phase = &rx->phases[inverted][rx->bits % PAIR_BITS];

	if (phase->odds <= 0)
		phase->first = rx->bits;
	phase->odds = MAX(phase->odds + odds - MAX(rx->latest_odds, 0), 0);
	if (phase->odds > LOCK_ODDS)
		lock(rx, inverted, phase->first);
}

static void add_bit(struct fec_receiver *rx, float bit_odds)
{
	float odds[2];

	rx->odds[rx->bits++ & (HISTORY_BITS - 1)] = bit_odds;
	pair_odds(rx, odds);
	for (int inverted = 0; inverted < 2; inverted++) {
		if (rx->receiver.signal && inverted == rx->inverted &&
		    (rx->bits - rx->printed) % PAIR_BITS == 0)
			follow_lock(rx, odds[inverted]);
		else
			challenge(rx, inverted, odds[inverted]);
	}
}

static void settle_bits(struct fec_receiver *rx, size_t count)
{
	levels_weigh(&rx->levels, rx->weighing, rx->weighing_count, count);
	for (size_t i = 0; i < count; i++) {
		rx->weighing_count--;
		add_bit(rx, rx->weighing[i].odds);
	}
	memmove(rx->weighing, rx->weighing + count, rx->weighing_count * sizeof(*rx->weighing));
}

static void take_bits(struct fec_receiver *rx, bool all)
{
	int64_t tick;

	while ((tick = bit_clock_next(&rx->clock, all))) {
		rx->weighing[rx->weighing_count++].heard = *tones_at(&rx->receiver.tones, tick);
		rx->last_tick = tick;
		if (rx->weighing_count == WEIGH_BITS)
			settle_bits(rx, SETTLE_BITS);
	}
	rx->receiver.baud = bit_clock_baud(&rx->clock);
}

static void fec_tick(void *receiver)
{
	struct fec_receiver *rx = receiver;

	if (rx->receiver.tones.now % BIT_TICKS)
		return;
	bit_clock_advance(&rx->clock);
	take_bits(rx, false);
}

static bool first_copy_will_do(const struct fec_receiver *rx, int64_t end)
{
	float word[WORD_BITS];
	int marks = 0;

	get_word(rx, end - REPEAT_BITS, rx->inverted, word);
	for (int bit = 0; bit < WORD_BITS; bit++) {
		if (fabsf(word[bit]) < SINGLE_COPY_ODDS)
			return false;
		marks += word[bit] > 0;
	}
	return marks == WORD_MARKS;
}

static void fec_flush(struct receiver *receiver)
{
	struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	take_bits(rx, true);
	if (rx->weighing_count)
		settle_bits(rx, rx->weighing_count);
	if (receiver->signal && rx->held_odds > PRINT_ODDS)
		print_held(rx);
	while (receiver->signal && rx->printed + PAIR_BITS > rx->bits &&
	       first_copy_will_do(rx, rx->printed + PAIR_BITS))
		print_pair(rx, rx->printed + PAIR_BITS);
	shifts_flush(&rx->text.shifts);
}

static void fec_fit(const struct receiver *receiver, struct fit *fit)
{
	const struct fec_receiver *rx = container_of(receiver, struct fec_receiver, receiver);

	/* Selective traffic joined late is all inverted, but is still this kind of signal. */
	fit->sound = receiver->heard;
	fit->merit = (rx->merit + fit->sound) * MERIT_ODDS;
	fit->ample = rx->merit >= AMPLE_PAIRS;
}

const struct receiver_kind fec_receiver = {
	.size = sizeof(struct fec_receiver),
	.init = fec_init,
	.tick = fec_tick,
	.flush = fec_flush,
	.fit = fec_fit,
	.bauds = amtor_bauds,
};
