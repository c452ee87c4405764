// SPDX-License-Identifier: GPL-2.0-or-later
/* The known words are matched at every tick, and read in earnest only at a peak. */
#include "modes/teleprinter/amtor/call.h"

#include <string.h>

#define PEAK_TICKS 5

void call_block(const char *selcall, unsigned int which, uint8_t block[BLOCK_WORDS])
{
	block[0] = baudot_key(selcall[which ? 2 : 0]);
	block[1] = which ? baudot_key(selcall[3]) : SYMBOL_RQ;
	block[2] = which ? SYMBOL_RQ : baudot_key(selcall[1]);
}

static bool reads_as(const struct tones *tones, int64_t end, const uint8_t block[BLOCK_WORDS])
{
	struct burst_gate gate = { tones, STATION_ODDS };
	uint8_t symbols[BLOCK_WORDS];

	return burst_read(&gate, end, BLOCK_WORDS, symbols) && !memcmp(symbols, block, BLOCK_WORDS);
}

bool call_watch_tick(struct call_watch *watch, const struct tones *tones, const char *selcall)
{
	uint8_t blocks[2][BLOCK_WORDS];

	for (unsigned int which = 0; which < 2; which++)
		call_block(selcall, which, blocks[which]);
	for (unsigned int last = 0; last < 2; last++) {
		float match =
			burst_match(tones, tones->now, blocks[last], BLOCK_WORDS) +
			burst_match(tones, tones->now - CYCLE_TICKS, blocks[!last], BLOCK_WORDS);

		if (match > watch->match)
			*watch = (struct call_watch){ match, tones->now };
	}
	if (watch->match == 0 || tones->now < watch->end + PEAK_TICKS)
		return false;

	watch->match = 0;
	for (unsigned int last = 0; last < 2; last++)
		if (reads_as(tones, watch->end, blocks[last]) &&
		    reads_as(tones, watch->end - CYCLE_TICKS, blocks[!last]))
			return true;
	return false;
}
