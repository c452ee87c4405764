// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A listener cannot ask again, so it keeps every block's odds, adds those of any
 * repeats, and prints its best guess. The control signal ahead of a block gives
 * its number, which tells a repeat from the same text twice; where that is not
 * heard, a block that could be the last one again is taken to be so.
 */
#include "modes/teleprinter/amtor/overheard.h"

#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/receiver.h"

#define ANY_TEXT_ODDS 10.0f /* against any one block of text: 3 ln 32 */
#define SAME_NUMBER_ODDS 10.0f /* for a repeat; an even number of blocks may have been missed */
#define LOST_ODDS 0.3f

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

static void put_text(struct overheard *overheard, const struct soft_block *block)
{
	struct soft_block sum = add_blocks(&overheard->last, block);

	if (overheard->has_last && is_repeat(&overheard->last, block, &sum)) {
		overheard->last = sum;
	} else {
		print_last(overheard);
		overheard->last = *block;
		overheard->has_last = true;
		overheard->printed = false;
	}
	if (is_sure(&overheard->last))
		print_last(overheard);
}

static void end_turn(struct overheard *overheard)
{
	struct shifts *shifts = &overheard->shifts;

	print_last(overheard);
	shifts_restart(shifts);
	if (shifts->reader.carriage.mid_line)
		carriage_print(&shifts->reader.carriage, shifts->sink, '\n');
	overheard->has_last = false;
}

static void follow_call(struct overheard *overheard, const uint8_t block[BLOCK_WORDS])
{
	char call[SELCALL_LENGTH + 1] = "";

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
	float rq_odds = ANY_TEXT_ODDS;
	uint8_t symbols[BLOCK_WORDS];

	for (int word = 0; word < BLOCK_WORDS; word++) {
		symbols[word] = ccir476_likeliest(block->odds[word]);
		rq_odds += block->odds[word][SYMBOL_RQ] - best_odds(block->odds[word]);
	}
	if (rq_odds > 0)
		return;
	if (!memcmp(symbols, handing_block, BLOCK_WORDS) ||
	    !memcmp(symbols, ending_block, BLOCK_WORDS))
		end_turn(overheard);
	else if (block_is_text(symbols))
		put_text(overheard, block);
	else if (is_sure(block))
		follow_call(overheard, symbols);
}
