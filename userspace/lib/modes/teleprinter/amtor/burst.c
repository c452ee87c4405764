// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counting marks would pass a quarter of all random words. Here the four bits
 * that lean most to mark are the word, and it passes only if the least of them
 * stands well clear of the other three. That distance in power, over the noise,
 * is the odds against the next likeliest word when each bit fades by itself: the
 * worst case. A word with one tone faded right out still passes.
 */
#include "modes/teleprinter/amtor/burst.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define WORD_SPACES (WORD_BITS - WORD_MARKS)
#define CONTRARY_ODDS 5.0f /* a bit this sure of the other tone was not put there by noise */
#define NOISE_BURSTS 8
#define QUIET_SHARE 0.3f
#define RQ_BITS 4 /* that come before the longest lead of carrier */
#define RQ_SHARE 0.4f

const uint8_t idle_block[BLOCK_WORDS] = { SYMBOL_BETA, SYMBOL_BETA, SYMBOL_BETA };
const uint8_t handing_block[BLOCK_WORDS] = { SYMBOL_BETA, SYMBOL_ALPHA, SYMBOL_BETA };
const uint8_t ending_block[BLOCK_WORDS] = { SYMBOL_ALPHA, SYMBOL_ALPHA, SYMBOL_ALPHA };

bool block_is_text(const uint8_t block[BLOCK_WORDS])
{
	for (size_t i = 0; i < BLOCK_WORDS; i++)
		if (block[i] >= BAUDOT_CODES && block[i] != SYMBOL_BETA)
			return false;
	return true;
}

static int64_t word_end(int64_t end, size_t word, size_t words)
{
	return end - (int64_t)(words - 1 - word) * WORD_TICKS;
}

static float word_fit(const struct tones *tones, int64_t end)
{
	float lowest[WORD_SPACES] = { INFINITY, INFINITY, INFINITY }, sum = 0;

	for (int bit = 0; bit < WORD_BITS; bit++) {
		float balance = tone_balance(burst_bit(tones, end, bit));

		sum += balance;
#pragma GCC unroll 3
		for (int i = 0; i < WORD_SPACES; i++) {
			float lower = MIN(lowest[i], balance);

			balance = MAX(lowest[i], balance);
			lowest[i] = lower;
		}
	}
	return sum - 2 * (lowest[0] + lowest[1] + lowest[2]);
}

float burst_fit(const struct tones *tones, int64_t end, size_t words)
{
	float fit = 0;

	for (size_t word = 0; word < words; word++)
		fit += word_fit(tones, word_end(end, word, words));
	return fit;
}

static float match_bits(const struct tones *tones, int64_t end, uint8_t symbol, int bits)
{
	float match = 0;

	for (int bit = 0; bit < bits; bit++)
		match += tone_balance(burst_bit(tones, end, bit)) *
			 (ccir476_words[symbol] >> bit & 1 ? 1 : -1);
	return match;
}

float burst_match(const struct tones *tones, int64_t end, const uint8_t *symbols, size_t words)
{
	float match = 0;

	for (size_t word = 0; word < words; word++)
		match += match_bits(tones, word_end(end, word, words), symbols[word], WORD_BITS);
	return match;
}

int64_t burst_align(const struct tones *tones, int64_t end, size_t words, int slack)
{
	int64_t best = end;
	float most = 0;

	for (int64_t tick = end - slack; tick <= end + slack; tick++) {
		float fit = burst_fit(tones, tick, words);

		if (fit > most) {
			most = fit;
			best = tick;
		}
	}
	return best;
}

float burst_power(const struct tones *tones, int64_t end, int bits)
{
	float sum = 0;

	for (int i = 0; i < bits; i++) {
		const struct tone_bit *bit = tones_at(tones, end - i * BIT_TICKS);

		sum += MAX(tone_power(bit, MARK), tone_power(bit, SPACE));
	}
	return sum / bits;
}

float burst_noise(const struct tones *tones, int64_t end, int bits)
{
	float sum = 0;

	for (int i = 0; i < bits; i++) {
		const struct tone_bit *bit = tones_at(tones, end - i * BIT_TICKS);

		sum += tone_noise(bit, tone_stronger(bit));
	}
	return sum / bits;
}

void burst_leanings(const struct tones *tones, int64_t end, float leanings[SYMBOLS])
{
	float bits[WORD_BITS];

	for (int bit = 0; bit < WORD_BITS; bit++)
		bits[bit] = tone_power(burst_bit(tones, end, bit), MARK) -
			    tone_power(burst_bit(tones, end, bit), SPACE);
	ccir476_marks(bits, leanings);
}

static uint8_t read_word(const struct burst_gate *gate, int64_t end, float noise)
{
	float leanings[SYMBOLS];
	uint8_t word;

	burst_leanings(gate->tones, end, leanings);
	word = ccir476_likeliest(leanings);
	if (ccir476_margin(leanings, word) <= gate->least_odds * noise)
		return SYMBOL_BAD;

	for (int i = 0; i < WORD_BITS; i++) {
		const struct tone_bit *bit = burst_bit(gate->tones, end, i);
		enum tone sent = burst_tone(word, i);

		if (tone_power(bit, !sent) - tone_power(bit, sent) > CONTRARY_ODDS * noise)
			return SYMBOL_BAD;
	}
	return word;
}

bool burst_read(struct burst_gate *gate, int64_t end, size_t words, uint8_t *symbols)
{
	float noise = burst_noise(gate->tones, end, (int)words * WORD_BITS);

	gate->noise += (noise - gate->noise) / NOISE_BURSTS;
	for (size_t word = 0; word < words; word++) {
		symbols[word] =
			read_word(gate, word_end(end, word, words), MAX(noise, gate->noise));
		if (symbols[word] == SYMBOL_BAD) {
			memset(symbols, SYMBOL_BAD, words);
			return false;
		}
	}
	gate->signal = burst_power(gate->tones, end, (int)words * WORD_BITS);
	return true;
}

bool burst_follows_rq(const struct tones *tones, int64_t end)
{
	return match_bits(tones, end - WORD_TICKS, SYMBOL_RQ, RQ_BITS) / RQ_BITS >
	       RQ_SHARE * word_fit(tones, end) / WORD_BITS;
}

uint8_t burst_find_control(struct burst_gate *gate, int64_t from, int64_t to, int64_t *end)
{
	static const uint8_t controls[] = { SYMBOL_CS1, SYMBOL_CS2, SYMBOL_CS3 };
	const struct tones *tones = gate->tones;
	uint8_t likeliest = SYMBOL_BAD, symbol;
	float most = 0;

	*end = from;
	for (int64_t tick = from; tick <= to; tick++) {
		for (size_t i = 0; i < ARRAY_SIZE(controls); i++) {
			float match = burst_match(tones, tick, &controls[i], 1);

			if (match > most) {
				most = match;
				likeliest = controls[i];
				*end = tick;
			}
		}
	}
	if (!burst_read(gate, *end, 1, &symbol) || symbol != likeliest)
		return SYMBOL_BAD;

	/* CS3 can be cut out of a run of RQ. */
	if (symbol == SYMBOL_CS3 && *end + 4 * BIT_TICKS <= tones->now &&
	    burst_power(tones, *end + 4 * BIT_TICKS, 3) > QUIET_SHARE * gate->signal)
		return SYMBOL_BAD;
	return symbol;
}
