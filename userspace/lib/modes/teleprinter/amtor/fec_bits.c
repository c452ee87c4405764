// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A word's two copies are 350 ms apart, so they also vouch for the audio between
 * them. If whole pairs are cut out or played twice, the two copies of the words
 * about the cut are each sound, but differ. If silence or noise is put in, they
 * each lack a partner, and match across it instead.
 *
 * A fade and a dropout both leave a word in doubt. In a fade the signal sinks
 * gradually, and what is left of it is worth a guess. A dropout has an edge, a
 * step in power that the path would not make, and a guess there is only noise.
 * So is any guess on a signal that has been strong and steady.
 */
#include "modes/teleprinter/amtor/fec_bits.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define REPEAT_BITS (FEC_REPEAT_SLOTS * WORD_BITS)
#define WORST_PAIR_ODDS (-5.0f)
#define BEST_PAIR_ODDS 7.5f /* of phasing; text gives 6 */
#define BIT_ODDS_LIMIT 9.0f /* keeps products of seven within a float */
#define SINGLE_COPY_ODDS 4.0f /* of each bit, to trust a word whose repeat has not come */

#define CONFLICT_ODDS 14.0f /* of two words against one, for copies to differ */
#define CONFLICT_PER_FLAW 3 /* and more for the bits that neither word explains */
#define LONE_CONFLICT_ODDS 7.0f /* and if both neighbours match, as they seldom do at a cut */
#define CUT_REACH (2 * PAIR_BITS)
#define MATCHED_ODDS 4.0f /* two copies give 6, and one alone gives 1.2 */
#define LATE_ODDS 9.0f /* of two late repeats together */
#define LATE_LEAD_ODDS 12.0f /* of those, over repeats on time */
#define UNMATCHED_ODDS 1.5f
#define LONE_COPIES 5 /* pairs that keep one copy, about a stretch of any length */
#define SURE_MARGIN 12.0f /* over the next likeliest word; noise alone seldom gives as much */
#define EDGE_REACH (14 * PAIR_BITS)
#define QUIET_BITS (REPEAT_BITS - WORD_BITS) /* a dropout that takes from both copies spans these */
#define FADING_STEP 12 /* in power: more than fading of 1 Hz makes */
#define STEADY_STEP 3 /* a dropout makes 6 at -5 dB, and noise seldom 2 */
#define STEADY_PAIRS 24
#define STEADY_SWING 1.5 /* of the power of three in four of those, below the strongest */
#define STRONG_BIT_ODDS 12.0f /* usual from about -3 dB up */
#define SURE_SHARE 0.75f /* the margin there, in the odds of one clean bit; a clean copy gives 2 */
#define NOISE_PAIRS 6
#define NOISE_ODDS (-8.0f) /* of that many together, where the weakest signal averages 0 */
#define LONGEST_STRETCH 8 /* pairs; a longer one has enough with neither copy to show */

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

static double energy_before(const struct fec_bits *bits, int64_t place)
{
	return bits->energy[MAX(place, 0) & (FEC_HISTORY_BITS - 1)];
}

void fec_bits_add(struct fec_bits *bits, float odds, float power)
{
	double energy = energy_before(bits, bits->count) + power;

	bits->odds[bits->count++ & (FEC_HISTORY_BITS - 1)] = odds;
	bits->energy[bits->count & (FEC_HISTORY_BITS - 1)] = energy;
	match_odds(bits, bits->count, bits->count,
		   bits->matched[bits->count & (FEC_HISTORY_BITS - 1)]);
}

void fec_bits_newest_odds(const struct fec_bits *bits, float odds[2])
{
	memcpy(odds, bits->matched[bits->count & (FEC_HISTORY_BITS - 1)], sizeof(*bits->matched));
}

void fec_bits_symbol_odds(const struct fec_bits *bits, int64_t end, bool inverted,
			  float odds[SYMBOLS])
{
	float first[WORD_BITS], second[WORD_BITS], again[SYMBOLS];

	get_word(bits, end - REPEAT_BITS, inverted, first);
	get_word(bits, end, inverted, second);
	ccir476_marks(first, odds);
	ccir476_marks(second, again);
	again[SYMBOL_RQ] = again[SYMBOL_ALPHA];
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		odds[symbol] += again[symbol];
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
	float word[WORD_BITS], sums[SYMBOLS], best;

	get_word(bits, end, inverted, word);
	ccir476_marks(word, sums);
	best = sums[ccir476_likeliest(sums)];
	for (int bit = 0; bit < WORD_BITS; bit++)
		*flaws += MAX(word[bit], 0);
	*flaws -= best;
	return best;
}

static float match(const struct fec_bits *bits, int64_t one, int64_t another, bool inverted)
{
	float odds[2];

	if (one == another && one > 0 && one <= bits->count)
		return bits->matched[one & (FEC_HISTORY_BITS - 1)][inverted];
	if (MIN(one - REPEAT_BITS, another) - WORD_BITS >= bits->count)
		return 0;
	match_odds(bits, one, another, odds);
	return odds[inverted];
}

float fec_bits_pair_odds(const struct fec_bits *bits, int64_t end, bool inverted)
{
	return match(bits, end, end, inverted);
}

static bool copies_differ(const struct fec_bits *bits, int64_t end, bool inverted)
{
	float odds[SYMBOLS], flaws = 0, needed = CONFLICT_ODDS;
	float apart;

	if (match(bits, end, end, inverted) > 0)
		return false;
	apart = best_alone(bits, end - REPEAT_BITS, inverted, &flaws);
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

static double mean_power(const struct fec_bits *bits, int64_t from, int64_t to)
{
	return (energy_before(bits, to) - energy_before(bits, from)) / (double)(to - from);
}

/* Not all pairs need agree: an earlier dropout does not make it a fading path. */
static bool was_steady(const struct fec_bits *bits, int64_t until)
{
	int pairs = (int)MIN(STEADY_PAIRS, until / PAIR_BITS), level = 0;
	double power[STEADY_PAIRS], most = 0;

	for (int pair = 0; pair < pairs; pair++, until -= PAIR_BITS) {
		power[pair] = mean_power(bits, until - PAIR_BITS, until);
		most = MAX(most, power[pair]);
	}
	for (int pair = 0; pair < pairs; pair++)
		level += power[pair] * STEADY_SWING >= most;
	return 4 * level >= 3 * pairs;
}

/* Does the power step down, and stay down into this pair, or step up out of it? */
static bool is_at_dropout(const struct fec_bits *bits, int64_t end)
{
	int64_t first_end = end - REPEAT_BITS, second_start = MIN(end - WORD_BITS, bits->count);

	for (int64_t edge = MAX(end - EDGE_REACH, WORD_BITS); edge < second_start; edge++) {
		int64_t quiet_end = MIN(MAX(edge + QUIET_BITS, first_end), bits->count);
		double loud = mean_power(bits, edge - WORD_BITS, edge);
		double quiet = mean_power(bits, edge, quiet_end);

		if (quiet_end - edge >= WORD_BITS && loud > STEADY_STEP * quiet &&
		    (loud > FADING_STEP * quiet || was_steady(bits, edge)))
			return true;
	}
	for (int64_t edge = MAX(first_end, QUIET_BITS);
	     edge + WORD_BITS <= MIN(end + EDGE_REACH, bits->count); edge++)
		if (mean_power(bits, edge, edge + WORD_BITS) >
		    FADING_STEP * mean_power(bits, MIN(edge - QUIET_BITS, second_start), edge))
			return true;
	return false;
}

/*
 * One late repeat could be chance; it takes two in a row, and no signal between. Fades
 * give chance many tries, so among them it also takes an edge, or a clear lead.
 */
static bool starts_stretch(const struct fec_bits *bits, int64_t from, int late, bool inverted)
{
	float on_time = -UNMATCHED_ODDS * (float)MIN(late / PAIR_BITS + 2, LONE_COPIES), odds;

	for (int64_t end = from; end <= from + late + PAIR_BITS; end += PAIR_BITS)
		on_time += match(bits, end, end, inverted);
	if (on_time >= MATCHED_ODDS)
		return false;
	odds = match(bits, from, from + late, inverted);
	if (odds + BEST_PAIR_ODDS < LATE_ODDS)
		return false;
	odds += match(bits, from + PAIR_BITS, from + PAIR_BITS + late, inverted);
	return odds >= LATE_ODDS &&
	       (odds - on_time >= LATE_LEAD_ODDS || is_at_dropout(bits, from + late) ||
		was_steady(bits, CLAMP(from - REPEAT_BITS, 0, bits->count)));
}

static bool is_in_stretch(const struct fec_bits *bits, int64_t end, bool inverted)
{
	for (int late = PAIR_BITS; late <= LONGEST_STRETCH * PAIR_BITS; late += PAIR_BITS)
		for (int64_t from = end - late - PAIR_BITS;
		     from <= end && from + late - WORD_BITS < bits->count; from += PAIR_BITS)
			if (starts_stretch(bits, from, late, inverted))
				return true;
	return false;
}

/* Two dropouts too short to show an edge may take the same bits from both copies. */
static bool is_doubtful_though_strong(const struct fec_bits *bits, int64_t end, float margin)
{
	int64_t until = MIN(end - REPEAT_BITS - WORD_BITS, bits->count);
	int64_t from = MAX(until - STEADY_PAIRS * PAIR_BITS, 0);
	float usual = 0;

	for (int64_t place = from; place < until; place++)
		usual += fabsf(bits->odds[place & (FEC_HISTORY_BITS - 1)]) / (float)(until - from);
	return usual >= STRONG_BIT_ODDS && margin < SURE_SHARE * usual && was_steady(bits, until);
}

/* Loud noise gives bits that look sure. But pair after pair of them fails to match. */
static bool is_in_noise(const struct fec_bits *bits, int64_t end, bool inverted)
{
	float odds[2 * NOISE_PAIRS - 1], sum = 0;

	for (int i = 0; i < (int)ARRAY_SIZE(odds); i++) {
		int64_t near = end + (i + 1 - NOISE_PAIRS) * PAIR_BITS;

		odds[i] = match(bits, near, near, inverted);
		sum += odds[i] - (i < NOISE_PAIRS ? 0 : odds[i - NOISE_PAIRS]);
		if (i + 1 >= NOISE_PAIRS && sum < NOISE_ODDS)
			return true;
	}
	return false;
}

enum fec_damage fec_bits_damage(const struct fec_bits *bits, int64_t end, bool inverted,
				const float odds[SYMBOLS])
{
	bool matched = match(bits, end, end, inverted) > MATCHED_ODDS;
	uint8_t symbol = ccir476_likeliest(odds);
	float margin = ccir476_margin(odds, symbol);

	if (!matched && is_at_cut(bits, end, inverted))
		return FEC_CUT;
	if (is_doubtful_though_strong(bits, end, margin)) /* noise may match by chance */
		return FEC_HOLE;
	if (matched)
		return FEC_SOUND;
	if (is_in_noise(bits, end, inverted) ||
	    (margin < SURE_MARGIN && is_at_dropout(bits, end)) ||
	    (symbol < BAUDOT_CODES && is_in_stretch(bits, end, inverted)))
		return FEC_HOLE;
	return FEC_SOUND;
}
