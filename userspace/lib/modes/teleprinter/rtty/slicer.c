// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every character has both tones, so the peaks around a bit show how strong each
 * would be, and the threshold lies halfway. A bit with neither is silence.
 *
 * Where the level steps, only the quieter side counts, so a weak station is
 * heard from the moment that a strong one stops. But noise is never raised like
 * that: beside a signal it stays silence, and only by degrees becomes all there is.
 */
#include "modes/teleprinter/rtty/slicer.h"

#include <math.h>

#include "base/util.h"

/* The odds of a bit at its peak level. Past the upper limit they would only mislead. */
#define WEAK_ODDS 16.0f
#define STRONG_ODDS 32.0f
#define LEVEL_KEEP 0.97f /* each bit */
#define THRESHOLD_SIGMAS 2.0f /* of noise, that the tones' peaks may differ by unheeded */
#define FADING_SHARE 0.75f /* of its peak, that a fading tone usually has */
#define STEP 2.5f /* in amplitude */
#define DEEPEST_STEP 25.0f /* below that lies the ringing of filters */
#define LEAST_SIGMAS 8.0f /* the lowest level that is taken after a step down */
#define SILENT_SHARE 0.6f /* of the level */
#define LOPSIDED_SILENT_SHARE 0.5f

struct side {
	float peak[TONES];
	float level;
	float noise;
};

static struct slicer_bit *bit_at(struct slicer *slicer, int64_t bit)
{
	return &slicer->bits[bit & (SLICER_HISTORY - 1)];
}

void slicer_init(struct slicer *slicer, const struct tones *tones)
{
	*slicer = (struct slicer){ tones };
}

void slicer_add_bit(struct slicer *slicer)
{
	const struct tones *tones = slicer->tones;
	struct slicer_bit *bit = bit_at(slicer, tones->now / BIT_TICKS);
	const struct tone_bit *highest = tones_at(tones, tones->now);
	float peak[TONES] = { 0 }, most = 0;

	for (int back = 0; back < BIT_TICKS; back++) {
		const struct tone_bit *heard = tones_at(tones, tones->now - back);

		for (int tone = 0; tone < TONES; tone++)
			peak[tone] = MAX(peak[tone], heard->level[tone]);
		highest = MAX(peak[MARK], peak[SPACE]) > most ? heard : highest;
		most = MAX(peak[MARK], peak[SPACE]);
	}
	*bit = (struct slicer_bit){ { peak[SPACE], peak[MARK] },
				    tone_noise(highest, tone_stronger(highest)) };
}

static struct side side_of(struct slicer *slicer, int64_t first, int64_t last)
{
	struct side side = { 0 };

	for (int64_t i = first; i <= last; i++) {
		const struct slicer_bit *bit = bit_at(slicer, i);

		for (int tone = 0; tone < TONES; tone++)
			side.peak[tone] = MAX(side.peak[tone], bit->peak[tone]);
		side.noise += bit->noise;
	}
	side.noise /= (float)(last - first + 1);
	side.level = MAX(side.peak[MARK], side.peak[SPACE]);
	return side;
}

static void scale_bit(struct slicer *slicer, int64_t place)
{
	const struct tones *tones = slicer->tones;
	float odds = CLAMP(tones->signal / (tones->noise + TONES_SILENCE), WEAK_ODDS, STRONG_ODDS);
	int64_t last = MIN(place + SLICER_BITS, tones->now / BIT_TICKS);
	struct side before = side_of(slicer, place - SLICER_BITS, MIN(place + 1, last));
	struct side after = side_of(slicer, place - 1, last);
	struct side near =
		before.level < after.level || last < place + SLICER_BITS ? before : after;
	struct slicer_bit *bit = bit_at(slicer, place);
	float level, apart, lopsided;

	bit->held = MAX(MAX(before.level, after.level), sqrtf(TONES_SILENCE));
	bit->held = MAX(bit->held, bit_at(slicer, place - 1)->held * LEVEL_KEEP);
	level = LEAST_SIGMAS * sqrtf(near.noise + TONES_SILENCE);
	level = CLAMP(level, near.level, bit->held);
	level = MAX(level, bit->held / DEEPEST_STEP);
	if (near.level * STEP > bit->held)
		for (int tone = 0; tone < TONES; tone++)
			near.peak[tone] = MAX(before.peak[tone], after.peak[tone]);
	apart = near.peak[MARK] - near.peak[SPACE];
	lopsided =
		MAX(fabsf(apart) - THRESHOLD_SIGMAS * sqrtf(MIN(near.noise, tones->noise)), 0) / 2;

	bit->gain = odds / (2 * (near.level * STEP > bit->held ? bit->held : level) *
			    (1 - fabsf(tones->overlap)));
	bit->threshold = copysignf(lopsided, apart) * (slicer->fading ? FADING_SHARE : 1);

	/* Where one tone is weak, a quiet bit may well be that tone. */
	lopsided = MIN(2 * lopsided / (level * (1 - fabsf(tones->overlap))), 1);
	bit->floor = level * (SILENT_SHARE + (LOPSIDED_SILENT_SHARE - SILENT_SHARE) * lopsided);
}

struct slice slicer_at(struct slicer *slicer, int64_t tick)
{
	const struct tones *tones = slicer->tones;
	const struct tone_bit *heard = tones_at(tones, tick);
	int64_t place = MIN((tick + BIT_TICKS - 1) / BIT_TICKS, tones->now / BIT_TICKS);
	const struct slicer_bit *bit = bit_at(slicer, place);

	if (tick > tones->now)
		return (struct slice){ 0 };
	if (place != slicer->scaled)
		scale_bit(slicer, place);
	slicer->scaled = place;
	return (struct slice){ (tone_balance(heard) - bit->threshold) * bit->gain,
			       (bit->floor - heard->level[MARK] - heard->level[SPACE]) * bit->gain *
				       (1 - fabsf(tones->overlap)) };
}
