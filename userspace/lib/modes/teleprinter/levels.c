// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The level that each tone would have in a bit is predicted from the bits on
 * both sides that carried it. Several models do this, with short and long
 * memories, and the one that has been missing least is believed: a short one in
 * selective fading, where a bit is then read from whichever tone is left; the
 * longest in steady noise, and in flutter too fast to follow. The odds come from
 * Rice's distribution about the prediction, widened by how much it misses.
 *
 * Nothing in dsp/ does this: it needs the bits decided, and both tones apart.
 */
#include "modes/teleprinter/levels.h"

#include <math.h>

#include "base/util.h"

/* The last model takes both tones to be equally strong. */
static const float memory_s[LEVEL_MODELS] = { 0.025f, 0.07f, 0.3f, 1.5f };
#define STEADY (LEVEL_MODELS - 1)

#define ERROR_BITS 200
#define NOISE_BITS 100
#define STEADY_WEIGHT 0.02f /* of that model in the others, for when a tone has long been off */
#define LEAST_DOUBT 0.01f /* the variance of a level, relative to its square */
#define CRASH_RATIO 4 /* noise in one bit, over the mean, that is taken for a static crash */
#define DROPOUT_ODDS (-12.0f) /* that a tone which was sent is suddenly far weaker, or not there */
#define STEADY_NOISE 1.1f /* the most that a model then misses by; noise gives 0.5 */
#define PASSES 2

struct prediction {
	float level[LEVEL_MODELS][TONES];
};

void levels_init(struct levels *levels, double baud)
{
	*levels = (struct levels){ .noise = TONES_SILENCE };
	for (int model = 0; model < LEVEL_MODELS; model++)
		levels->keep[model] = expf(-1 / (memory_s[model] * baud));
}

static float log_bessel_i0(float x)
{
	if (x < 2)
		return x * x / 4 * (1 - x * x * 0.044f);
	return x - logf(2 * M_PI * x) / 2 + 0.19f / x;
}

/* The odds that a filter which gives @heard holds a tone, and not only noise. */
static float tone_odds(float heard, float expected, float doubt, float noise)
{
	float spread = noise + MAX(doubt, LEAST_DOUBT * expected * expected);

	return logf(noise / spread) + heard * heard / noise -
	       (heard * heard + expected * expected) / spread +
	       log_bessel_i0(2 * expected * heard / spread);
}

static float bit_odds(const struct levels *levels, const struct tone_bit *heard,
		      const float expected[TONES], float error)
{
	float noise = MAX(levels->noise, tone_noise(heard, tone_stronger(heard)) / CRASH_RATIO);
	float plausible = CRASH_RATIO * (levels->power + levels->noise), odds[TONES];

	noise = MAX(noise, heard->power - plausible);

	/* Half of the noise lies along the signal, where it adds to both level and error. */
	for (int tone = 0; tone < TONES; tone++) {
		float power = MAX(expected[tone] * expected[tone] - levels->noise * 0.6f, 0);

		odds[tone] = tone_odds(heard->level[tone], sqrtf(power), 2 * error - levels->noise,
				       noise);
		odds[tone] = MAX(odds[tone], DROPOUT_ODDS + tone_power(heard, tone) / noise / 2);
	}
	return CLAMP(odds[MARK] - odds[SPACE], -ODDS_LIMIT, ODDS_LIMIT);
}

static float mark_chance(const struct soft_bit *bit)
{
	return 1 / (1 + expf(-CLAMP(soft_bit_odds(bit), -20, 20)));
}

static void add_bit(const struct levels *levels, struct level_mean means[LEVEL_MODELS],
		    const struct tone_bit *heard, float mark)
{
	const float share[TONES] = { [SPACE] = 1 - mark + 1e-9f, [MARK] = mark + 1e-9f };

	for (int model = 0; model < LEVEL_MODELS; model++) {
		struct level_mean *mean = &means[model];

		for (int tone = 0; tone < TONES; tone++) {
			mean->sum[tone] += share[tone] * heard->level[tone] + TONES_SILENCE;
			mean->sum[tone] *= levels->keep[model];
			mean->weight[tone] =
				(mean->weight[tone] + share[tone]) * levels->keep[model];
		}
	}
}

static void predict(const struct level_mean *before, const struct level_mean *after,
		    struct prediction *prediction)
{
	float sum = 0, weight = 1e-9f, steady;

	for (int tone = 0; tone < TONES; tone++) {
		sum += before[STEADY].sum[tone] + after[STEADY].sum[tone];
		weight += before[STEADY].weight[tone] + after[STEADY].weight[tone];
	}
	steady = sum / weight;

	for (int tone = 0; tone < TONES; tone++) {
		prediction->level[STEADY][tone] = steady;
		for (int model = 0; model < STEADY; model++) {
			sum = before[model].sum[tone] + after[model].sum[tone];
			weight = before[model].weight[tone] + after[model].weight[tone];
			prediction->level[model][tone] =
				(sum + STEADY_WEIGHT * steady) / (weight + STEADY_WEIGHT);
		}
	}
}

static int best_model(const struct levels *levels)
{
	int best = STEADY;

	for (int model = 0; model < STEADY; model++)
		if (levels->error[model] < levels->error[best])
			best = model;
	return best;
}

static bool levels_are_steady(const struct levels *levels)
{
	return levels->error[STEADY - 1] <
	       STEADY_NOISE * levels->noise + LEAST_DOUBT * levels->power;
}

/* Improves the odds of every bit from those of its neighbours. */
static void weigh_pass(const struct levels *levels, int best, struct soft_bit *bits, size_t count,
		       size_t wanted, struct prediction *predictions)
{
	struct level_mean after[LEVELS_MAX_BITS][LEVEL_MODELS], means[LEVEL_MODELS] = { 0 };

	for (size_t i = count; i--;) {
		for (int model = 0; model < LEVEL_MODELS; model++)
			after[i][model] = means[model];
		add_bit(levels, means, &bits[i].heard, mark_chance(&bits[i]));
	}

	for (int model = 0; model < LEVEL_MODELS; model++)
		means[model] = levels->past[model];
	for (size_t i = 0; i < wanted; i++) {
		predict(means, after[i], &predictions[i]);
		bits[i].odds = bit_odds(levels, &bits[i].heard, predictions[i].level[best],
					levels->error[best]);
		add_bit(levels, means, &bits[i].heard, mark_chance(&bits[i]));
	}
}

static void settle_bit(struct levels *levels, const struct soft_bit *bit,
		       const struct prediction *prediction)
{
	enum tone tone = soft_bit_tone(bit);
	float noise = tone_noise(&bit->heard, tone_stronger(&bit->heard));

	levels->bits = MIN(levels->bits + 1, ERROR_BITS);
	for (int model = 0; model < LEVEL_MODELS; model++) {
		float miss = bit->heard.level[tone] - prediction->level[model][tone];

		levels->error[model] +=
			(miss * miss + TONES_SILENCE - levels->error[model]) / levels->bits;
	}
	levels->noise += (noise - levels->noise) / MIN(levels->bits, NOISE_BITS);
	add_bit(levels, levels->past, &bit->heard, mark_chance(bit));
}

/* The power that a quarter of the bits reach: a crash spoils too few to raise it. */
static float typical_power(const struct soft_bit *bits, size_t count)
{
	float typical = 0;

	for (size_t i = 0; i < count; i++) {
		size_t reaching = 0;

		for (size_t other = 0; other < count; other++)
			reaching += bits[other].heard.power >= bits[i].heard.power;
		if (4 * reaching >= count)
			typical = MAX(typical, bits[i].heard.power);
	}
	return typical;
}

/* Halfway between the tones' peaks, if one is far the weaker on a steady path; or else 0. */
static float lopsided_threshold(const struct levels *levels, const struct soft_bit *bits,
				size_t count)
{
	float peak[TONES] = { 0 };

	for (size_t i = 0; i < count; i++)
		for (int tone = 0; tone < TONES; tone++)
			peak[tone] = MAX(peak[tone], bits[i].heard.level[tone]);
	if (!levels_are_steady(levels) || !tones_are_lopsided(peak))
		return 0;
	return (peak[MARK] - peak[SPACE]) / 2;
}

void levels_weigh(struct levels *levels, struct soft_bit *bits, size_t count, size_t settle)
{
	struct prediction predictions[LEVELS_MAX_BITS];
	int best = best_model(levels);
	float threshold;

	levels->power = typical_power(bits, count);
	threshold = lopsided_threshold(levels, bits, count);
	if (threshold != 0)
		best = MIN(best, STEADY - 1);
	for (size_t i = 0; i < count; i++) {
		const struct tone_bit *heard = &bits[i].heard;

		if (!levels->bits)
			levels->noise += tone_noise(heard, tone_stronger(heard)) / count;
		bits[i].odds = (tone_power(heard, MARK) - tone_power(heard, SPACE)) / levels->noise;
		if (threshold != 0)
			bits[i].odds = (tone_balance(heard) - threshold) * 4 * fabsf(threshold) /
				       levels->noise;
	}
	for (int pass = 1; pass <= PASSES; pass++)
		weigh_pass(levels, best, bits, count, pass < PASSES ? count : settle, predictions);
	for (size_t i = 0; i < settle; i++)
		settle_bit(levels, &bits[i], &predictions[i]);
}
