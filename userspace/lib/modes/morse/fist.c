// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each length is taken to be off by a share of itself, on a bell curve with
 * long tails. The width of the bell is learnt, so a machine is held to more
 * than a hand. So is the weight: what a keyer or a slow transmitter adds to
 * each mark, or takes from it.
 */
#include "modes/morse/fist.h"

#include <math.h>

#include "base/util.h"

/* Deviations, as shares of a length. */
#define GRID_SPREAD 0.08F
#define MACHINE_SPREAD 0.1F
#define HAND_SPREAD 0.2F
#define WORST_SPREAD 0.22F
#define WILDEST_ERROR 0.5F /* that is learnt from */
#define BELL_WIDTH 3.0F /* in spreads; errors beyond it cost in proportion, not by the square */

/* In dots. */
#define WEIGHT_SPREAD 0.25F /* among senders */
#define WEIGHT_DRIFT 0.01F /* from one element to the next */
#define SLIGHT_WEIGHT 0.3F
#define GREATEST_WEIGHT 0.75F
#define SHORTEST_MARK 0.45F

#define SHORTEST_FAINT 0.7F /* of a dot that its weight has shortened */
#define LONGEST_CLICK 4.5F /* ticks */
#define CLICK_SPREADS 3.5F
#define CLEAR_STRENGTH 0.9F
#define FAINTER 0.5F /* than the marks before, as a burst of noise is */
#define EVENNESS_MEMORY 16 /* elements */
#define STRENGTH_MEMORY 3 /* marks */
#define USUAL_LOG_RATIO 0.8F /* of strengths */
#define SURPRISE_COST 5.0F
#define USUAL_FADE 0.9F /* of loudness, from one mark to the next */
#define JOLT_COST 10.0F

static const float lengths[] = { 1, 3, 7 };
static const float borders[] = { 1.62F, 4.45F };
static const float mark_costs[] = { 0.6F, 0.8F };
static const float gap_costs[] = { 0.5F, 1.2F, 2.5F };

static float unweighted(const struct fist *fist, const struct morse_element *element)
{
	return element->dots + (element->mark ? -fist->weight : fist->weight);
}

enum morse_length fist_length(const struct fist *fist, const struct morse_element *element)
{
	float dots = unweighted(fist, element);

	if (dots <= borders[ONE_DOT])
		return ONE_DOT;
	return element->mark || dots <= borders[THREE_DOTS] ? THREE_DOTS : SEVEN_DOTS;
}

static float square(float x)
{
	return x * x;
}

static void set_unevenness(struct fist *fist, float unevenness)
{
	fist->unevenness = fist->on_grid ? square(GRID_SPREAD) : unevenness;
	fist->unevenness_cost = logf(fist->unevenness) / 2;
	fist->dot_variance = fist->unevenness + fist->weight_doubt;
	fist->dot_cost = logf(fist->dot_variance) / 2;
}

/* A slight weight is more likely the chance of an uneven hand. */
static void set_weight(struct fist *fist, float seen)
{
	fist->seen_weight = CLAMP(seen, -GREATEST_WEIGHT, GREATEST_WEIGHT);
	fist->weight = fist->seen_weight * MIN(square(seen / SLIGHT_WEIGHT), 1);
}

void fist_start(struct fist *fist, bool on_grid, bool same)
{
	fist->on_grid = on_grid;
	fist->strength_known &= same;
	set_weight(fist, same ? fist->seen_weight / 2 : 0);
	fist->weight_doubt = on_grid ? 0 : square(WEIGHT_SPREAD);
	set_unevenness(fist, square(HAND_SPREAD));
}

static float bell(float squared)
{
	if (squared < square(BELL_WIDTH))
		return squared / 2;
	return BELL_WIDTH * (sqrtf(squared) - BELL_WIDTH / 2);
}

/* Marks of one sender are about equally strong, and a stray burst of noise is not. */
static float surprise(const struct fist *fist, const struct morse_element *element)
{
	float excess = fabsf(element->strength - fist->strength) - USUAL_LOG_RATIO;

	return fist->strength_known ? CLAMP(SURPRISE_COST * excess, 0, FIST_STRANGEST) : 0;
}

/* A fade takes time. Noise in the gaps of a strong signal seems plain enough, but is far fainter. */
static float jolt(const struct fist *fist, const struct morse_element *mark)
{
	float excess = fabsf(mark->loudness - fist->loudness) - USUAL_FADE;

	return fist->strength_known ? CLAMP(JOLT_COST * excess, 0, FIST_STRANGEST) : 0;
}

bool fist_rules_out(const struct fist *fist, const struct morse_element *mark)
{
	float dot = 1 + MIN(fist->weight, 0);

	if (mark->dots >= SHORTEST_MARK)
		return false;
	if (mark->strength < fist->strength - FAINTER)
		return mark->dots < SHORTEST_FAINT * dot;
	return mark->dots < dot * MIN(SHORTEST_MARK, 1 - CLICK_SPREADS * sqrtf(fist->unevenness));
}

/* Noise moves the edges of a faint mark, and a weight would only excuse that. */
static bool shows_weight(const struct fist *fist, const struct morse_element *element)
{
	if (!element->mark)
		return fist->strength > CLEAR_STRENGTH;
	return element->strength > CLEAR_STRENGTH && element->log_steps > logf(LONGEST_CLICK);
}

float fist_cost(const struct fist *fist, const struct morse_element *element, bool starts_word)
{
	enum morse_length length = fist_length(fist, element);
	bool doubtful = length == ONE_DOT && shows_weight(fist, element);
	float error = unweighted(fist, element) / lengths[length] - 1;
	float cost = (element->mark ? mark_costs : gap_costs)[length] +
		     bell(square(error) / (doubtful ? fist->dot_variance : fist->unevenness));

	/* A long element could have ended at many other moments, so this one is less likely. */
	if (!fist->on_grid)
		cost += (doubtful ? fist->dot_cost : fist->unevenness_cost) +
			MAX(element->log_steps, -logf(MACHINE_SPREAD));
	if (element->mark)
		cost += jolt(fist, element);
	return starts_word ? cost + surprise(fist, element) : cost;
}

/* A Kalman filter of one number. An element of @length dots has shown @weight. */
static void learn_weight(struct fist *fist, float weight, float length)
{
	float gain = fist->weight_doubt / (fist->weight_doubt + fist->unevenness * square(length));

	set_weight(fist, fist->seen_weight + gain * (weight - fist->seen_weight));
	fist->weight_doubt = (1 - gain) * fist->weight_doubt + square(WEIGHT_DRIFT);
}

void fist_learn(struct fist *fist, const struct morse_element *element)
{
	float length = lengths[fist_length(fist, element)];
	float excess = element->dots - length, seen, unevenness;

	if (!fist->on_grid && shows_weight(fist, element))
		learn_weight(fist, element->mark ? excess : -excess, length);
	seen = square(MIN(fabsf(unweighted(fist, element) / length - 1), WILDEST_ERROR));
	unevenness = fist->unevenness + (seen - fist->unevenness) / EVENNESS_MEMORY;
	set_unevenness(fist, CLAMP(unevenness, square(MACHINE_SPREAD), square(WORST_SPREAD)));
	if (!element->mark)
		return;
	if (!fist->strength_known)
		fist->strength = element->strength;
	fist->strength += (element->strength - fist->strength) / STRENGTH_MEMORY;
	fist->loudness = element->loudness;
	fist->strength_known = true;
}
