// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A listener cannot ask again, so it keeps every block's odds, adds those of any
 * repeats, and prints its best guess. The control signal ahead of a block gives
 * its number, which tells a repeat from the same text twice; where that is not
 * heard, a block that could be the last one again is taken to be so. A new block is
 * preceded by a mark if the numbers, or cycles that went unheard, leave room for a lost one.
 */
#include "modes/teleprinter/amtor/overheard.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/receiver.h"

#define ANY_TEXT_ODDS 10.0f /* against any one block of text: 3 ln 32 */
#define SAME_NUMBER_ODDS 10.0f /* for a repeat; an even number of blocks may have been missed */
#define LOST_ODDS 0.3f
#define STRONG_MARGIN 20.0f /* nearly every word has it from -2 dB up, unless the path fades */
#define FEW_WEAK_WORDS 0.08f /* as a share: more than one dropout leaves */
#define DROPOUT_MARGIN 4.0f /* noise alone seldom gives more */
#define MEMORY_WORDS 48

static const float unknown[BAUDOT_CODES];

void overheard_init(struct overheard *overheard, const struct fsk_params *params,
		    const struct sink *sink)
{
	*overheard = (struct overheard){ 0 };
	shifts_init(&overheard->shifts, params, sink);
}

static float best_odds(const float odds[SYMBOLS])
{
	return odds[ccir476_likeliest(odds)];
}

static void print_last(struct overheard *overheard)
{
	for (int word = 0; word < BLOCK_WORDS && overheard->has_last && !overheard->printed;
	     word++) {
		const float *odds = overheard->last.odds[word];
		uint8_t symbol = ccir476_likeliest(odds);

		if (symbol == SYMBOL_BETA)
			shifts_flush(&overheard->shifts);
		else
			shifts_put(&overheard->shifts, odds,
				   ccir476_margin(odds, symbol) < LOST_ODDS);
	}
	overheard->printed = true;
}

void overheard_flush(struct overheard *overheard)
{
	print_last(overheard);
	shifts_flush(&overheard->shifts);
}

void overheard_lose(struct overheard *overheard)
{
	print_last(overheard);
	if (!overheard->has_last || overheard->trailed_off)
		return;
	shifts_flush(&overheard->shifts);
	overheard->trailed_off = overheard->shifts.reader.carriage.mid_line;
	if (overheard->trailed_off)
		shifts_put(&overheard->shifts, unknown, true);
}

static struct soft_block add_blocks(const struct soft_block *a, const struct soft_block *b)
{
	struct soft_block sum = { .number = MIN(a->number, b->number) };

	for (int word = 0; word < BLOCK_WORDS; word++)
		for (int symbol = 0; symbol < SYMBOLS; symbol++)
			sum.odds[word][symbol] = a->odds[word][symbol] + b->odds[word][symbol];
	return sum;
}

static bool is_repeat(const struct soft_block *last, const struct soft_block *block,
		      const struct soft_block *sum)
{
	float odds = ANY_TEXT_ODDS;

	if (last->number != SYMBOL_BAD && block->number != SYMBOL_BAD) {
		if (last->number != block->number)
			return false;
		odds += SAME_NUMBER_ODDS;
	}
	for (int word = 0; word < BLOCK_WORDS; word++)
		odds += best_odds(sum->odds[word]) - best_odds(last->odds[word]) -
			best_odds(block->odds[word]);
	return odds > 0;
}

static bool is_sure(const struct soft_block *block)
{
	for (int word = 0; word < BLOCK_WORDS; word++)
		if (ccir476_margin(block->odds[word], ccir476_likeliest(block->odds[word])) <
		    STATION_ODDS)
			return false;
	return true;
}

static bool is_strong(const struct overheard *overheard)
{
	return overheard->weak_share < FEW_WEAK_WORDS;
}

static void count_cycles(struct overheard *overheard, const struct soft_block *block)
{
	int64_t end = block->end;
	int64_t cycles = llround((double)(end - overheard->heard) / block->cycle);
	int64_t astray = llabs(end - overheard->heard - llround((double)cycles * block->cycle));

	overheard->unheard_cycles += MAX(cycles - 1 - block->waited, 0);
	if (overheard->has_last) /* a changeover moves the cycle too */
		overheard->slipped |= astray > (is_strong(overheard) ? BIT_TICKS / 2 : BIT_TICKS);
	overheard->heard = end;
}

static void follow_from(struct overheard *overheard, uint8_t number)
{
	overheard->following = true;
	overheard->number = number;
	overheard->unheard_cycles = 0;
	overheard->slipped = overheard->trailed_off = false;
}

/* Numbers alternate, so they rule out one lost block, but not two. */
static bool follows_loss(const struct overheard *overheard, uint8_t number)
{
	if (!overheard->following)
		return false;
	if (overheard->slipped || overheard->unheard_cycles >= 2)
		return true;
	if (overheard->number != SYMBOL_BAD && number != SYMBOL_BAD)
		return number == overheard->number;
	/* A turn begins with the block that CS1 asks for. */
	return overheard->unheard_cycles && (overheard->has_last || number == SYMBOL_CS2 ||
					     (number == SYMBOL_BAD && is_strong(overheard)));
}

/* A weak signal loses blocks so often that no shift would ever be beyond doubt. */
static void start_block(struct overheard *overheard, uint8_t number)
{
	bool lost = follows_loss(overheard, number);

	/* A cut shows late if it falls between a block's number and its end. */
	overheard->printed |= lost && is_strong(overheard) && !overheard->unheard_cycles;
	print_last(overheard);
	if (lost && is_strong(overheard))
		shifts_gap(&overheard->shifts, BLOCK_WORDS * (overheard->unheard_cycles + 2));
	else if (lost && !overheard->trailed_off)
		shifts_put(&overheard->shifts, unknown, true);
	else if (!lost && number == SYMBOL_BAD && overheard->number != SYMBOL_BAD)
		number = overheard->number == SYMBOL_CS1 ? SYMBOL_CS2 : SYMBOL_CS1;
	follow_from(overheard, number);
}

/* The same block twice, as when a typist pauses, may have had another in between. */
static bool hides_loss(const struct overheard *overheard, const struct soft_block *block)
{
	return block->overtook || (overheard->unheard_cycles && is_strong(overheard) &&
				   is_sure(block) && !block->waited);
}

static void put_text(struct overheard *overheard, const struct soft_block *block)
{
	struct soft_block sum = add_blocks(&overheard->last, block);

	if (overheard->has_last && is_repeat(&overheard->last, block, &sum) &&
	    !hides_loss(overheard, block)) {
		overheard->last = sum;
		if (is_sure(block) || (!is_strong(overheard) && block->number != SYMBOL_BAD))
			follow_from(overheard, sum.number);
		else
			overheard->unheard_cycles++;
		if (is_sure(&sum))
			print_last(overheard);
	} else {
		start_block(overheard, block->number);
		overheard->last = *block;
		overheard->has_last = true;
		overheard->printed = false;
	}
}

static void end_turn(struct overheard *overheard, uint8_t number, bool ends_contact)
{
	struct shifts *shifts = &overheard->shifts;

	if (overheard->has_last)
		start_block(overheard, number);
	follow_from(overheard, SYMBOL_BAD);
	overheard->following = !ends_contact;
	shifts_restart(shifts);
	if (shifts->reader.carriage.mid_line)
		carriage_print(&shifts->reader.carriage, shifts->sink, '\n');
	overheard->has_last = false;
}

static void follow_call(struct overheard *overheard, const uint8_t block[BLOCK_WORDS])
{
	char call[SELCALL_LENGTH + 1] = "";

	if (!overheard->has_last)
		follow_from(overheard, SYMBOL_CS2); /* the first block answers CS1 */
	if (block[1] == SYMBOL_RQ) {
		overheard->first_letters[0] = baudot_letter(block[0]);
		overheard->first_letters[1] = baudot_letter(block[2]);
	} else if (block[2] == SYMBOL_RQ) {
		append(call, sizeof(call), "%s%c%c", overheard->first_letters,
		       baudot_letter(block[0]), baudot_letter(block[1]));
	}
	if (strlen(call) == SELCALL_LENGTH && strcmp(call, overheard->called) != 0) {
		memcpy(overheard->called, call, sizeof(call));
		sink_news(overheard->shifts.sink, "a call to %s", call);
	}
}

void overheard_put(struct overheard *overheard, const struct soft_block *block)
{
	bool strong = is_strong(overheard), dropout = false, spliced = false, shows_rq = false;
	float rq_odds = ANY_TEXT_ODDS;
	uint8_t symbols[BLOCK_WORDS];

	for (int word = 0; word < BLOCK_WORDS; word++) {
		const float *odds = block->odds[word];
		float margin;

		symbols[word] = ccir476_likeliest(odds);
		margin = ccir476_margin(odds, symbols[word]);
		dropout |= strong && margin < DROPOUT_MARGIN;
		spliced |= strong && margin < DROPOUT_MARGIN && odds[symbols[word]] > STRONG_MARGIN;
		shows_rq |= symbols[word] == SYMBOL_RQ && margin >= DROPOUT_MARGIN;
		rq_odds += odds[SYMBOL_RQ] - odds[symbols[word]];
		overheard->weak_share +=
			((margin < STRONG_MARGIN) - overheard->weak_share) / MEMORY_WORDS;
	}
	count_cycles(overheard, block);
	if (shows_rq && !overheard->has_last)
		dropout = spliced = false; /* at a changeover, the stations' bursts collide */
	/* A word that is loud but in doubt may be pieces of two blocks. */
	overheard->unheard_cycles += spliced;
	if (rq_odds > 0 || dropout)
		overheard->unheard_cycles += dropout || !shows_rq;
	else if (!memcmp(symbols, handing_block, BLOCK_WORDS))
		end_turn(overheard, SYMBOL_BAD, false);
	else if (!memcmp(symbols, ending_block, BLOCK_WORDS))
		end_turn(overheard, block->number, true);
	else if (block_is_text(symbols))
		put_text(overheard, block);
	else if (is_sure(block))
		follow_call(overheard, symbols);
	else
		overheard->unheard_cycles++;
}
