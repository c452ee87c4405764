/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the bursts of AMTOR ARQ: a block of three words, or a control signal of one. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_BURST_H
#define FXB_MODES_TELEPRINTER_AMTOR_BURST_H

#include "modes/teleprinter/amtor/ccir476.h"
#include "modes/teleprinter/tones.h"

#define BLOCK_WORDS 3
#define BLOCK_BITS (BLOCK_WORDS * WORD_BITS)
#define WORD_TICKS (WORD_BITS * BIT_TICKS)
#define BLOCK_TICKS (BLOCK_WORDS * WORD_TICKS)
#define CYCLE_TICKS (45 * BIT_TICKS)

#define STATION_ODDS 9.0f /* what a station asks of each word, as least_odds */

extern const uint8_t idle_block[BLOCK_WORDS];
extern const uint8_t handing_block[BLOCK_WORDS];
extern const uint8_t ending_block[BLOCK_WORDS];

/* Baudot codes and beta, and nothing else. */
bool block_is_text(const uint8_t block[BLOCK_WORDS]);

struct burst_gate {
	const struct tones *tones;
	float least_odds; /* of each word over the next likeliest */
	float noise; /* over the last bursts */
	float signal; /* of the last one that passed */
};

/* Every place is the tick at which the last word ends. */

/* @bit counts from the start of the word. */
static inline const struct tone_bit *burst_bit(const struct tones *tones, int64_t end, int bit)
{
	return tones_at(tones, end - (WORD_BITS - 1 - bit) * BIT_TICKS);
}

static inline enum tone burst_tone(uint8_t symbol, int bit)
{
	return ccir476_words[symbol] >> bit & 1 ? MARK : SPACE;
}

/* How well valid words of any kind fit there, and how well these do. Both are amplitudes. */
float burst_fit(const struct tones *tones, int64_t end, size_t words);
float burst_match(const struct tones *tones, int64_t end, const uint8_t *symbols, size_t words);

/* The place of the best fit, up to @slack ticks from @end. */
int64_t burst_align(const struct tones *tones, int64_t end, size_t words, int slack);

/* The mean power of the stronger tone, and of all else, in the @bits that end there. */
float burst_power(const struct tones *tones, int64_t end, int bits);
float burst_noise(const struct tones *tones, int64_t end, int bits);

/* Over the noise, these are the odds of each symbol for the word that ends there. */
void burst_leanings(const struct tones *tones, int64_t end, float leanings[SYMBOLS]);

/* Unless every word is beyond doubt, it gives SYMBOL_BAD for all, and returns false. */
bool burst_read(struct burst_gate *gate, int64_t end, size_t words, uint8_t *symbols);

/* Is this word the end of a block that has RQ before it, and so no control signal? */
bool burst_follows_rq(const struct tones *tones, int64_t end);

/* A control signal that ends between two places and is followed by quiet, or SYMBOL_BAD. */
uint8_t burst_find_control(struct burst_gate *gate, int64_t from, int64_t to, int64_t *end);

#endif
