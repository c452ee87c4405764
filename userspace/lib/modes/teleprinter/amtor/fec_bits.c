// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A word's two copies are 350 ms apart, so they also vouch for the audio between
 * them. If whole pairs are cut out or played twice, the two copies of the words
 * about the cut are each sound, but differ. If silence or noise is put in, they
 * each lack a partner, and match across it instead.
 */
#include "modes/teleprinter/amtor/fec_bits.h"

#include <math.h>

#include "base/util.h"

#define REPEAT_BITS (FEC_REPEAT_SLOTS * WORD_BITS)
#define WORST_PAIR_ODDS (-5.0f)
#define BIT_ODDS_LIMIT 9.0f /* keeps products of seven within a float */
#define SINGLE_COPY_ODDS 4.0f /* of each bit, to trust a word whose repeat has not come */

#define CONFLICT_ODDS 14.0f /* of two words against one, for copies to differ */
#define CONFLICT_PER_FLAW 3 /* and more for the bits that neither word explains */
#define LONE_CONFLICT_ODDS 7.0f /* and if both neighbours match, as they seldom do at a cut */
#define CUT_REACH (2 * PAIR_BITS)
#define MATCHED_ODDS 4.0f /* two copies give 6, and one alone gives 1.2 */
#define LATE_ODDS 9.0f /* of two late repeats together */
#define UNMATCHED_ODDS 1.5f
#define STRONG_BIT_ODDS 12.0f /* usual from about -3 dB up */
#define ABSENT_BIT_ODDS 1.8f
#define SURE_MARGIN 3.5f /* over the next likeliest word: right 97 times in 100 */
#define SURE_SHARE 0.3f /* the same, as a share of a steady signal's bit */
#define DROPOUT_PAIRS 4
#define STEADY_PAIRS 8
#define NOISE_PAIRS 6
#define NOISE_ODDS (-8.0f) /* of that many together, where the weakest signal averages 0 */
#define LONGEST_STRETCH 8 /* pairs; a longer one has enough with neither copy to show */

void fec_bits_add(struct fec_bits *bits, float odds)
{
	bits->odds[bits->count++ & (FEC_HISTORY_BITS - 1)] = odds;
}

/* Bits that have not come yet are unknown. */
static void get_word(const struct fec_bits *bits, int64_t end, bool inverted, float *word)
{
	for (int bit = 0; bit < WORD_BITS; bit++) {
		int64_t place = end - WORD_BITS + bit;

		word[bit] = place < bits->count ? bits->odds[place & (FEC_HISTORY_BITS - 1)] : 0;
		word[bit] *= inverted ? -1 : 1;
	}
}

/* That the first copy of one pair and the second copy of another are of one word. */
static void match_odds(const struct fec_bits *bits, int64_t one, int64_t another, float odds[2])
{
	float first[WORD_BITS], second[WORD_BITS], phasing[2] = { 1, 1 };
	float agree[WORD_BITS + 1] = { 1 }; /* by the number of marks */

	get_word(bits, one - REPEAT_BITS, false, first);
	get_word(bits, another, false, second);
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

		odds[inverted] =
			logf(MAX(chance * (1 << PAIR_BITS) / (SYMBOLS + 4), expf(WORST_PAIR_ODDS)));
	}
}

void fec_bits_newest_odds(const struct fec_bits *bits, float odds[2])
{
	match_odds(bits, bits->count, bits->count, odds);
}

void fec_bits_symbol_odds(const struct fec_bits *bits, int64_t end, bool inverted,
			  float odds[SYMBOLS])
{
	float first[WORD_BITS], second[WORD_BITS];

	get_word(bits, end - REPEAT_BITS, inverted, first);
	get_word(bits, end, inverted, second);
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		odds[symbol] = ccir476_marks(symbol, first) +
			       ccir476_marks(symbol == SYMBOL_RQ ? SYMBOL_ALPHA : symbol, second);
}

bool fec_bits_first_will_do(const struct fec_bits *bits, int64_t end, bool inverted)
{
	float word[WORD_BITS];
	int marks = 0;

	get_word(bits, end - REPEAT_BITS, inverted, word);
	for (int bit = 0; bit < WORD_BITS; bit++) {
		if (fabsf(word[bit]) < SINGLE_COPY_ODDS)
			return false;
		marks += word[bit] > 0;
	}
	return marks == WORD_MARKS;
}

/* The odds of the likeliest word in one slot. Adds to @flaws what any bits at all would gain. */
static float best_alone(const struct fec_bits *bits, int64_t end, bool inverted, float *flaws)
{
	float word[WORD_BITS], best = -INFINITY;

	get_word(bits, end, inverted, word);
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		best = fmaxf(best, ccir476_marks(symbol, word));
	for (int bit = 0; bit < WORD_BITS; bit++)
		*flaws += MAX(word[bit], 0);
	*flaws -= best;
	return best;
}

static float match(const struct fec_bits *bits, int64_t one, int64_t another, bool inverted)
{
	float odds[2];

	match_odds(bits, one, another, odds);
	return odds[inverted];
}

static bool copies_differ(const struct fec_bits *bits, int64_t end, bool inverted)
{
	float odds[SYMBOLS], flaws = 0, needed = CONFLICT_ODDS;
	float apart = best_alone(bits, end - REPEAT_BITS, inverted, &flaws);

	if (match(bits, end - PAIR_BITS, end - PAIR_BITS, inverted) > MATCHED_ODDS &&
	    match(bits, end + PAIR_BITS, end + PAIR_BITS, inverted) > MATCHED_ODDS)
		needed += LONE_CONFLICT_ODDS;
	apart += best_alone(bits, end, inverted, &flaws);
	fec_bits_symbol_odds(bits, end, inverted, odds);
	return apart - odds[ccir476_likeliest(odds)] > needed + CONFLICT_PER_FLAW * flaws;
}

/* The word that a cut goes through is in pieces, and only its neighbours can tell. */
static bool is_at_cut(const struct fec_bits *bits, int64_t end, bool inverted)
{
	for (int64_t near = end - CUT_REACH; near <= end + CUT_REACH; near += PAIR_BITS)
		if (copies_differ(bits, near, inverted))
			return true;
	return false;
}

/* One late repeat could be chance, after a fade; it takes two in a row, and no signal between. */
static bool starts_stretch(const struct fec_bits *bits, int64_t from, int late, bool inverted)
{
	float late_odds = 0, excess = 0;

	for (int64_t end = from; end <= from + PAIR_BITS; end += PAIR_BITS)
		late_odds += match(bits, end, end + late, inverted);
	if (late_odds < LATE_ODDS)
		return false;
	for (int64_t end = from; end <= from + late + PAIR_BITS; end += PAIR_BITS)
		excess += match(bits, end, end, inverted) - UNMATCHED_ODDS;
	return excess < MATCHED_ODDS;
}

static bool is_in_stretch(const struct fec_bits *bits, int64_t end, bool inverted)
{
	for (int late = PAIR_BITS; late <= LONGEST_STRETCH * PAIR_BITS; late += PAIR_BITS)
		for (int64_t from = end - late - PAIR_BITS; from <= end; from += PAIR_BITS)
			if (starts_stretch(bits, from, late, inverted))
				return true;
	return false;
}

static float mean_bit_odds(const struct fec_bits *bits, int64_t end)
{
	float first[WORD_BITS], second[WORD_BITS], sum = 0;

	get_word(bits, end - REPEAT_BITS, false, first);
	get_word(bits, end, false, second);
	for (int bit = 0; bit < WORD_BITS; bit++)
		sum += fabsf(first[bit]) + fabsf(second[bit]);
	return sum / PAIR_BITS;
}

/* The least that the signal has been, now and before any dropout that reaches this pair. */
static float steady_bit_odds(const struct fec_bits *bits, int64_t end)
{
	float least = mean_bit_odds(bits, bits->count);

	for (int pair = DROPOUT_PAIRS; pair < DROPOUT_PAIRS + STEADY_PAIRS; pair++)
		least = MIN(least, mean_bit_odds(bits, end - pair * PAIR_BITS));
	return least;
}

/* A weak signal is worth a guess. Where a strong one was missing, a guess is only noise. */
static bool is_at_dropout(const struct fec_bits *bits, int64_t end, float margin)
{
	int reach = margin < SURE_MARGIN ? CUT_REACH : 0;
	float steady = steady_bit_odds(bits, end);

	if (mean_bit_odds(bits, bits->count) < STRONG_BIT_ODDS)
		return false;

	/* A dropout need only take the same two bits from both copies. */
	if (steady >= STRONG_BIT_ODDS && margin < SURE_SHARE * steady)
		return true;
	for (int64_t near = end - reach; near <= MIN(end + reach, bits->count); near += PAIR_BITS)
		if (mean_bit_odds(bits, near) < ABSENT_BIT_ODDS)
			return true;
	return false;
}

/* Loud noise gives bits that look sure. But pair after pair of them fails to match. */
static bool is_in_noise(const struct fec_bits *bits, int64_t end, bool inverted)
{
	for (int before = 0; before < NOISE_PAIRS; before++) {
		int64_t first = end - before * PAIR_BITS;
		float odds = 0;

		for (int64_t near = first; near < first + NOISE_PAIRS * PAIR_BITS;
		     near += PAIR_BITS)
			odds += match(bits, near, near, inverted);
		if (odds < NOISE_ODDS)
			return true;
	}
	return false;
}

enum fec_damage fec_bits_damage(const struct fec_bits *bits, int64_t end, bool inverted)
{
	float odds[SYMBOLS];
	uint8_t symbol;

	if (match(bits, end, end, inverted) > MATCHED_ODDS)
		return FEC_SOUND;
	if (is_at_cut(bits, end, inverted))
		return FEC_CUT;
	fec_bits_symbol_odds(bits, end, inverted, odds);
	symbol = ccir476_likeliest(odds);
	if (is_in_noise(bits, end, inverted) ||
	    is_at_dropout(bits, end, ccir476_margin(odds, symbol)) ||
	    (symbol < BAUDOT_CODES && is_in_stretch(bits, end, inverted)))
		return FEC_HOLE;
	return FEC_SOUND;
}
