// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The framer cuts characters out of anything, so its results are judged here.
 * A teleprinter has its start and stop bits, and changes tone only on the beat.
 * And it either sends characters evenly, as a machine does, or rests between
 * them, as a typist does. The odds below are those of meeting each sign in RTTY
 * and ASCII, weak, fading or typed, against speech, Morse, PSK31, AMTOR and packet.
 *
 * Some things count for little. Any periodic signal gives the same character
 * again and again, evenly. Any keyed carrier looks like one tone of two. And
 * bytes that are no text come from machines, so only an even pace speaks for them.
 */
#include "modes/teleprinter/rtty/sense.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/teleprinter/baudot.h"

#define EVEN_ODDS 2.0f
#define UNEVEN_ODDS (-1.5f)
#define REST_ODDS 2.5f /* to either side of a character that is well shaped */
#define REST_GRACE 0.5f
#define REST_TICKS (5 * BIT_TICKS / 2)
#define JITTER_TICKS 3 /* a change in the gap that says nothing either way */
#define REPEAT_ODDS 0.3f
#define BINARY_ODDS (-0.4f)
#define FAULT_ODDS (-7.0f)
#define FADING_FAULT_ODDS (-4.0f)
#define SURE_BIT_ODDS 4.0f
#define STRAY_SHARE 0.4f /* of the level: a space tone that has no place in a gap */

/* Misfit is in halves of the swing from mark to space. */
#define NOISE_MISFIT 1.3f /* its square, times the signal over the noise */
#define PATH_MISFIT 0.15f /* from echoes, filters and bias */
#define FADING_MISFIT 0.22f
#define ONE_TONE_MISFIT 0.07f
#define FAIR_MISFITS 1.3f /* times what those explain: nine characters in ten are better */
#define SHAPE_SLOPE 2.5f
#define WORST_SHAPE_ODDS (-4.0f)
#define BEST_SHAPE_ODDS 1.0f

#define ONE_TONE_SHARE 0.3f /* of the stronger's level */
#define AUDIBLE_RATIO 4.0f
#define ONE_TONE_WORTH 0.3f /* of the odds in favour, as is the next */
#define SLOW_WORTH 0.3f

struct line_fit {
	float count, x, y, xx, xy, yy;
};

static void add_point(struct line_fit *fit, float x, float y)
{
	fit->count++;
	fit->x += x;
	fit->y += y;
	fit->xx += x * x;
	fit->xy += x * y;
	fit->yy += y * y;
}

/* The scatter about the line, over its slope. */
static float scatter(const struct line_fit *fit)
{
	float xx = fit->xx - fit->x * fit->x / fit->count;
	float xy = fit->xy - fit->x * fit->y / fit->count;
	float yy = fit->yy - fit->y * fit->y / fit->count;

	if (xx <= 0)
		return 0;
	if (xy <= 0)
		return INFINITY;
	return sqrtf(MAX(yy - xy / xx * xy, 0) / (fit->count - 2)) * xx / xy;
}

/* After a flush the stop bit may be yet to come. */
static unsigned int whole_bits(const struct framer *framer, int64_t begin)
{
	return framer->bits - (begin + framer->bits * BIT_TICKS > framer->tones->now);
}

/*
 * How far the signal strays from its bits, at their ends and halfway between. It is
 * taken both as it is, which suits unequal tones, and levelled, which suits flutter.
 */
static float misfit(const struct framer *framer, int64_t begin, const struct soft_bit *bits)
{
	struct line_fit plain = { 0 }, levelled = { 0 };

	for (unsigned int half = 2; half <= 2 * whole_bits(framer, begin); half++) {
		const struct tone_bit *heard =
			tones_at(framer->tones, begin + half * BIT_TICKS / 2);
		float sent = (float)(soft_bit_tone(&bits[half / 2 - 1]) == MARK) -
			     (float)(soft_bit_tone(&bits[(half - 1) / 2]) == SPACE);

		add_point(&plain, sent, tone_balance(heard));
		add_point(&levelled, sent,
			  tone_balance(heard) /
				  (heard->level[MARK] + heard->level[SPACE] + TONES_SILENCE));
	}
	return fminf(scatter(&plain), scatter(&levelled));
}

static void mean_levels(const struct framer *framer, const struct soft_bit *bits,
			float levels[TONES])
{
	float counts[TONES] = { 0 };

	levels[SPACE] = levels[MARK] = 0;
	for (unsigned int i = 0; i < framer->bits; i++) {
		enum tone tone = soft_bit_tone(&bits[i]);

		levels[tone] += (bits[i].heard.level[tone] - levels[tone]) / ++counts[tone];
	}
}

static bool has_one_tone(const float levels[TONES], float ratio)
{
	float share = MIN(levels[MARK], levels[SPACE]) /
		      (MAX(levels[MARK], levels[SPACE]) + TONES_SILENCE);

	return share < ONE_TONE_SHARE && share * share * ratio < AUDIBLE_RATIO;
}

static float shape_odds(const struct framer *framer, int64_t begin, const struct soft_bit *bits,
			float ratio, bool one_tone)
{
	float overlap = framer->tones->overlap,
	      path = framer->slicer.fading ? FADING_MISFIT : PATH_MISFIT;
	float explained = one_tone ? ONE_TONE_MISFIT : path;
	float noise = NOISE_MISFIT * (one_tone ? 2 : 1) / (ratio * (1 - overlap * overlap));
	float misfits = misfit(framer, begin, bits) / sqrtf(noise + explained * explained);

	return CLAMP(SHAPE_SLOPE * (FAIR_MISFITS - misfits), WORST_SHAPE_ODDS, BEST_SHAPE_ODDS);
}

static float fault_odds(const struct framer *framer, int64_t begin, const struct soft_bit *bits,
			float level)
{
	float against = 0;

	for (unsigned int i = 0; i < whole_bits(framer, begin); i++)
		against = MAX(against, -bits[i].known * bits[i].odds);

	/* The audio may begin in the middle of a character. */
	for (int64_t tick = begin; framer->taken && tick >= framer->taken + BIT_TICKS / 2;
	     tick -= BIT_TICKS / 2)
		if (-tone_balance(tones_at(framer->tones, tick)) > STRAY_SHARE * level)
			against = MAX(against, SURE_BIT_ODDS / 2);
	return (framer->slicer.fading ? FADING_FAULT_ODDS : FAULT_ODDS) *
	       MIN(against / SURE_BIT_ODDS, 1);
}

float sense_rest(struct sense *sense)
{
	float odds = sense->rest_odds;

	sense->rest_odds = 0;
	return odds;
}

static float timing_odds(struct sense *sense, int64_t gap, float rest_odds)
{
	if (gap >= REST_TICKS)
		return sense_rest(sense) + rest_odds;
	if (llabs(gap - sense->gap) <= 1)
		return EVEN_ODDS;
	return sense->gap >= REST_TICKS || llabs(gap - sense->gap) <= JITTER_TICKS ? 0 :
										     UNEVEN_ODDS;
}

static unsigned int code_of(const struct framer *framer, const struct soft_bit *bits)
{
	unsigned int code = 0;

	for (unsigned int i = 1; i < framer->bits - 1; i++)
		code |= (unsigned int)(soft_bit_tone(&bits[i]) == MARK) << (i - 1);
	return code;
}

/* Without one, a slower signal would do as well. The stop bit may run on into the gap. */
static bool has_lone_bit(const struct framer *framer, unsigned int code)
{
	unsigned int bits = code << 2 | 1 | 3U << framer->bits, edges = bits ^ bits >> 1;

	return edges & edges >> 1 & ((1U << (framer->bits - 1)) - 1);
}

float sense_frame(struct sense *sense, const struct framer *framer, const struct frame_place *frame,
		  const struct soft_bit *bits, float ratio, bool binary)
{
	int64_t begin = frame->end - framer->bits * BIT_TICKS, gap = begin - sense->end;
	unsigned int code = code_of(framer, bits);
	float levels[TONES], faults, shape, worth, rest_odds, odds;
	bool one_tone, diddle;

	mean_levels(framer, bits, levels);
	faults = fault_odds(framer, begin, bits, MAX(levels[MARK], levels[SPACE]));
	if (frame->idle)
		return sense_rest(sense) + faults;

	one_tone = has_one_tone(levels, ratio);
	shape = shape_odds(framer, begin, bits, ratio, one_tone);
	worth = (one_tone ? ONE_TONE_WORTH : 1) * (has_lone_bit(framer, code) ? 1 : SLOW_WORTH);
	worth = binary ? 0 : worth;
	rest_odds = REST_ODDS * worth * CLAMP(shape + faults + REST_GRACE, 0, BEST_SHAPE_ODDS);
	shape *= shape > 0 ? worth : 1;
	odds = shape + faults + timing_odds(sense, gap, rest_odds) + (binary ? BINARY_ODDS : 0);

	diddle = framer->bits == BAUDOT_BITS + 2 && code == BAUDOT_LTRS && !one_tone;
	if (code == sense->code && !diddle && gap < framer->bits * BIT_TICKS) {
		odds = MIN(odds, gap < REST_TICKS ? REPEAT_ODDS : 0);
		rest_odds = 0;
	}
	*sense = (struct sense){ frame->end, gap, code, rest_odds };
	return odds;
}
