// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each length is taken to be off by a share of itself, on a bell curve with
 * long tails. The width of the bell is learnt, so a machine is held to more
 * than a hand.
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

#define EVENNESS_MEMORY 16 /* elements */
#define STRENGTH_MEMORY 3 /* marks */
#define USUAL_LOG_RATIO 0.8F /* of strengths */
#define SURPRISE_COST 5.0F

static const float lengths[] = { 1, 3, 7 };
static const float borders[] = { 1.62F, 4.45F };
static const float mark_costs[] = { 0.6F, 0.8F };
static const float gap_costs[] = { 0.5F, 1.2F, 2.5F };

enum morse_length morse_length_of(const struct morse_element *element)
{
	if (element->dots <= borders[ONE_DOT])
		return ONE_DOT;
	return element->mark || element->dots <= borders[THREE_DOTS] ? THREE_DOTS : SEVEN_DOTS;
}

static float square(float x)
{
	return x * x;
}

static float error_of(const struct morse_element *element)
{
	return fabsf(element->dots / lengths[morse_length_of(element)] - 1);
}

static void set_unevenness(struct fist *fist, float unevenness)
{
	fist->unevenness = fist->on_grid ? square(GRID_SPREAD) : unevenness;
	fist->unevenness_cost = logf(fist->unevenness) / 2;
}

void fist_start(struct fist *fist, bool on_grid, bool keep_strength)
{
	fist->on_grid = on_grid;
	fist->strength_known &= keep_strength;
	set_unevenness(fist, square(HAND_SPREAD));
}

static float bell(float squared)
{
	if (squared < square(BELL_WIDTH))
		return squared / 2;
	return BELL_WIDTH * (sqrtf(squared) - BELL_WIDTH / 2);
}

/* A long element could have ended at many other moments, so this one is less likely. */
static float vagueness(const struct fist *fist, const struct morse_element *element)
{
	if (fist->on_grid)
		return 0;
	return fist->unevenness_cost + MAX(element->log_steps, -logf(MACHINE_SPREAD));
}

/* Marks of one sender are about equally strong, and a stray burst of noise is not. */
static float surprise(const struct fist *fist, const struct morse_element *element)
{
	float excess = fabsf(element->strength - fist->strength) - USUAL_LOG_RATIO;

	return fist->strength_known ? CLAMP(SURPRISE_COST * excess, 0, FIST_STRANGEST) : 0;
}

float fist_cost(const struct fist *fist, const struct morse_element *element, bool starts_word)
{
	float cost = (element->mark ? mark_costs : gap_costs)[morse_length_of(element)];

	cost += vagueness(fist, element) + bell(square(error_of(element)) / fist->unevenness);
	return starts_word ? cost + surprise(fist, element) : cost;
}

void fist_learn(struct fist *fist, const struct morse_element *element)
{
	float seen = square(fminf(error_of(element), WILDEST_ERROR));
	float unevenness = fist->unevenness + (seen - fist->unevenness) / EVENNESS_MEMORY;

	set_unevenness(fist, CLAMP(unevenness, square(MACHINE_SPREAD), square(WORST_SPREAD)));
	if (!element->mark)
		return;
	if (!fist->strength_known)
		fist->strength = element->strength;
	fist->strength += (element->strength - fist->strength) / STRENGTH_MEMORY;
	fist->strength_known = true;
}
