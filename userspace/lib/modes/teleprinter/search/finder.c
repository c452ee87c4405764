// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The peaks of dsp/peaks.h are ranked by how far they rise above the valleys to
 * either side, so the slope and the edges of a receiver's passband do not count.
 * It is done twice: once as the spectrum is, and once with its lines taken out,
 * so that a crowd of carriers cannot hide a signal. Each is then identified.
 */
#include "modes/teleprinter/search/finder.h"

#include <math.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "modes/teleprinter/search/identify.h"

#define STEP_HZ 6
#define STEPS (TEXT_RATE_HZ / 2 / STEP_HZ)
#define SMOOTH_HZ 18 /* to either side */
#define LINELESS_HZ 33
#define LINELESS_SHARE 0.4
#define APART_HZ 42 /* a peak is the highest point within this */
#define VALLEY_HZ 600
#define PEAK_RATIO 1.6 /* over the valleys */
#define PEAKS_EACH_WAY (FINDER_PLACES / 2)
#define FLOOR_HZ 700 /* to either side */
#define FLOOR_SHARE 0.4
#define QUIETEST 1e-9 /* of a peak's power: the noise in 1 Hz where there is none */
#define OWN_BAUDS 1.5 /* beyond its tones, the peaks of a signal's sidebands */
#define TWO_HUMPS_BAUDS 8 /* of shift; the true speed may be some times the one given */
#define PRODUCT_SHARE 1e-3
#define SAME_PLACE_HZ 30
#define MAX_RESTS 3
#define WATCHED_PLACES 2 /* the strongest, which may be stations idling on mark */

static double valley(const float *power, int step, int direction)
{
	float lowest = power[step];

	for (int i = 0; i < VALLEY_HZ / STEP_HZ && step > 0 && step < STEPS - 1; i++) {
		step += direction;
		lowest = MIN(lowest, power[step]);
	}
	return lowest;
}

static bool is_in_reach(const struct wanted *wanted, double hz)
{
	double shift_hz = is_open(wanted, SEARCH_SHIFT) ? WIDEST_SHIFT_HZ : wanted->params.shift_hz;
	double beyond_hz = fabs(hz - wanted->params.tuning.center_hz) - shift_hz / 2;

	/* What lies midway between tones so far apart is another station. */
	if (!is_open(wanted, SEARCH_SHIFT) && shift_hz > TWO_HUMPS_BAUDS * wanted->params.baud)
		beyond_hz = fabs(beyond_hz);
	return is_open(wanted, SEARCH_CENTER) || beyond_hz <= CENTER_SLACK_HZ + APART_HZ;
}

static double rise_at(const void *context, const float *power, int step)
{
	double floor = MAX(valley(power, step, -1), valley(power, step, 1));

	if (!is_in_reach(context, step * STEP_HZ))
		return 0;
	return power[step] > PEAK_RATIO * floor ? power[step] - floor : 0;
}

static const struct place *place_near(const struct places *places, double hz, double reach_hz)
{
	for (size_t i = 0; i < places->count; i++)
		if (fabs(places->each[i].hz - hz) <= reach_hz)
			return &places->each[i];
	return NULL;
}

static void add_peaks(struct places *places, const struct wanted *wanted, const float *power)
{
	struct peak_search search = { LOWEST_TONE_HZ / STEP_HZ, HIGHEST_TONE_HZ / STEP_HZ,
				      APART_HZ / STEP_HZ, rise_at, wanted };
	struct peak peaks[PEAKS_EACH_WAY];
	size_t count = peaks_find(power, &search, peaks, PEAKS_EACH_WAY);

	for (size_t i = 0; i < count; i++)
		if (!place_near(places, peaks[i].at * STEP_HZ, SMOOTH_HZ))
			places->each[places->count++] = (struct place){ peaks[i].at * STEP_HZ };
}

static struct places find_places(const struct spectrum *spectrum, const struct wanted *wanted)
{
	struct places places = { 0 };
	float power[STEPS];

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_band(spectrum, MAX(step * STEP_HZ - SMOOTH_HZ, 0),
					    step * STEP_HZ + SMOOTH_HZ);
	add_peaks(&places, wanted, power);
	if (!places.count)
		return places;

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_quantile(spectrum, MAX(step * STEP_HZ - LINELESS_HZ, 0),
						step * STEP_HZ + LINELESS_HZ, LINELESS_SHARE);
	add_peaks(&places, wanted, power);
	return places;
}

static void go_on_resting(struct places *places, const struct places *before)
{
	for (struct place *place = places->each; place < places->each + places->count; place++) {
		const struct place *old = place_near(before, place->hz, SAME_PLACE_HZ);

		if (!old)
			continue;
		place->rests = old->rests;
		place->done = old->rests_left > 0;
		place->rests_left = old->rests_left - place->done;
	}
}

/* A fast signal may fill all that is near it, so the whole voice band has a say too. */
static double noise_near(const struct spectrum *spectrum, double hz)
{
	double near =
		spectrum_quantile(spectrum, MAX(hz - FLOOR_HZ, 0), hz + FLOOR_HZ, FLOOR_SHARE);
	double wide = spectrum_quantile(spectrum, MAX(hz - 2 * FLOOR_HZ, 0), hz + 2 * FLOOR_HZ,
					FLOOR_SHARE);

	return fmax(fmin(near, wide) / spectrum_bin_hz(spectrum),
		    QUIETEST * spectrum_band(spectrum, hz - SMOOTH_HZ, hz + SMOOTH_HZ));
}

static bool is_other(const struct fsk_finding *found, const struct wanted *wanted)
{
	return found->refuted || found->odds <= -ODDS_SURE ||
	       (found->odds >= ODDS_SURE && found->kind != wanted->kind);
}

/* Of @tried, and of the other peaks of the same signal. */
static void be_done(struct places *places, const struct place *tried,
		    const struct fsk_finding *found, bool hopeless)
{
	const struct fsk_params *params = &found->params;
	double reach_hz =
		fabs(found->odds) >= LIKELY_ODDS ? OWN_BAUDS * params->baud : SAME_PLACE_HZ;

	for (struct place *place = places->each; place < places->each + places->count; place++) {
		double off_hz = fabs(place->hz - params->tuning.center_hz) - params->shift_hz / 2;

		if (place->done || (place != tried && (!found->keyed || fabs(off_hz) > reach_hz)))
			continue;
		place->done = true;
		place->rests_left = hopeless ? place->rests : 0;
		place->rests = hopeless ? MIN(2 * place->rests + 1, MAX_RESTS) : 0;
	}
}

/* A far weaker signal may be only a product of the stronger. */
static bool outdoes(const struct fsk_finding *weaker, const struct fsk_finding *stronger)
{
	return weaker->odds > stronger->odds && weaker->power > PRODUCT_SHARE * stronger->power;
}

static int try_place(struct finder *finder, struct clip clip, const struct place *place,
		     const struct wanted *wanted, struct fsk_finding *best)
{
	struct fsk_finding found;
	bool own, hopeful;

	clip.peak_hz = place->hz;
	clip.noise = noise_near(clip.spectrum, place->hz);
	if (identify(&clip, wanted, &found))
		return -1;
	own = found.kind == wanted->kind && !found.refuted;
	hopeful = own && (found.odds > 0 || found.plausible);
	finder->glimpsed |= own && found.odds > 0;
	be_done(&finder->places, place, &found,
		!hopeful && (found.keyed || place - finder->places.each >= WATCHED_PLACES));

	if (own && found.plausible) {
		if (!best->kind || outdoes(&found, best))
			*best = found;
	} else if (is_other(&found, wanted) && !best->kind && !best->refuted) {
		*best = (struct fsk_finding){ .params = found.params, .refuted = true };
	}
	return 0;
}

int finder_run(struct finder *finder, const float *samples, size_t count,
	       const struct wanted *wanted, struct fsk_finding *found)
{
	struct places before = finder->places, *places = &finder->places;
	struct clip clip = { samples, count, finder->spectrum };

	spectrum_reset(finder->spectrum);
	spectrum_feed(finder->spectrum, samples, count);
	*places = find_places(finder->spectrum, wanted);
	go_on_resting(places, &before);

	*found = (struct fsk_finding){ 0 };
	finder->glimpsed = false;
	for (size_t i = 0; i < places->count && found->odds < ODDS_SURE; i++)
		if (!places->each[i].done &&
		    try_place(finder, clip, &places->each[i], wanted, found))
			return -1;
	return 0;
}
