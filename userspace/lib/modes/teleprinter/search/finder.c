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
#define PEAKS_EACH_WAY 5
#define MAX_PEAKS (2 * PEAKS_EACH_WAY)
#define FLOOR_HZ 700 /* to either side */
#define FLOOR_SHARE 0.4
#define QUIETEST 1e-9 /* of a peak's power: the noise in 1 Hz where there is none */
#define OWN_BAUDS 1.5 /* beyond its tones, the peaks of a signal's sidebands */
#define LIKELY_ODDS (ODDS_SURE / 2.0)
#define PRODUCT_SHARE 1e-3
#define STUBBORN_HZ 30
#define MAX_RESTS 7

struct places {
	const struct wanted *wanted;
	double hz[MAX_PEAKS];
	bool done[MAX_PEAKS];
	size_t count;
};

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

	return is_open(wanted, SEARCH_CENTER) || fabs(hz - wanted->params.tuning.center_hz) <=
							 shift_hz / 2 + CENTER_SLACK_HZ + APART_HZ;
}

static double rise_at(const void *context, const float *power, int step)
{
	double floor = MAX(valley(power, step, -1), valley(power, step, 1));

	if (!is_in_reach(context, step * STEP_HZ))
		return 0;
	return power[step] > PEAK_RATIO * floor ? power[step] - floor : 0;
}

static void add_peaks(struct places *places, const float *power)
{
	struct peak_search search = { LOWEST_TONE_HZ / STEP_HZ, HIGHEST_TONE_HZ / STEP_HZ,
				      APART_HZ / STEP_HZ, rise_at, places->wanted };
	struct peak peaks[PEAKS_EACH_WAY];
	size_t count = peaks_find(power, &search, peaks, PEAKS_EACH_WAY);

	for (size_t i = 0; i < count; i++) {
		double hz = peaks[i].at * STEP_HZ;
		bool known = false;

		for (size_t other = 0; other < places->count; other++)
			known |= fabs(places->hz[other] - hz) <= SMOOTH_HZ;
		if (!known)
			places->hz[places->count++] = hz;
	}
}

static void find_places(const struct spectrum *spectrum, struct places *places)
{
	float power[STEPS];

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_band(spectrum, MAX(step * STEP_HZ - SMOOTH_HZ, 0),
					    step * STEP_HZ + SMOOTH_HZ);
	add_peaks(places, power);
	if (!places->count)
		return;

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_quantile(spectrum, MAX(step * STEP_HZ - LINELESS_HZ, 0),
						step * STEP_HZ + LINELESS_HZ, LINELESS_SHARE);
	add_peaks(places, power);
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

static void strike_out(struct places *places, const struct fsk_params *params)
{
	for (size_t i = 0; i < places->count; i++) {
		double off_hz = fabs(places->hz[i] - params->tuning.center_hz);

		places->done[i] |= fabs(off_hz - params->shift_hz / 2) < OWN_BAUDS * params->baud;
	}
}

static bool is_resting(struct finder *finder, double hz)
{
	if (fabs(hz - finder->stubborn_hz) > STUBBORN_HZ)
		finder->rests = finder->rests_left = 0;
	finder->stubborn_hz = hz;
	if (!finder->rests_left)
		return false;
	finder->rests_left--;
	return true;
}

/* A far weaker signal may be only a product of the stronger. */
static bool outdoes(const struct fsk_finding *weaker, const struct fsk_finding *stronger)
{
	return weaker->odds > stronger->odds && weaker->power > PRODUCT_SHARE * stronger->power;
}

static int try_places(struct finder *finder, struct clip clip, struct places *places,
		      struct fsk_finding *best)
{
	for (size_t i = 0; i < places->count && (!best->kind || best->odds < ODDS_SURE); i++) {
		struct fsk_finding found;

		if (places->done[i])
			continue;
		clip.peak_hz = places->hz[i];
		clip.noise = noise_near(clip.spectrum, clip.peak_hz);
		if (identify(&clip, places->wanted, &found))
			return -1;

		if (found.kind == places->wanted->kind && !found.refuted) {
			finder->glimpsed |= found.odds > 0;
			if ((!found.plausible && found.odds < LIKELY_ODDS) ||
			    (best->kind && !outdoes(&found, best)))
				continue;
			*best = found;
		} else if (!found.refuted && found.odds < ODDS_SURE) {
			continue;
		} else if (!best->kind && !best->refuted) {
			*best = (struct fsk_finding){ .params = found.params, .refuted = true };
		}
		strike_out(places, &found.params);
	}
	return 0;
}

int finder_run(struct finder *finder, const float *samples, size_t count,
	       const struct wanted *wanted, struct fsk_finding *found)
{
	struct places places = { wanted };
	bool hopeless;

	*found = (struct fsk_finding){ 0 };
	finder->glimpsed = false;
	spectrum_reset(finder->spectrum);
	spectrum_feed(finder->spectrum, samples, count);
	find_places(finder->spectrum, &places);
	if (!places.count || is_resting(finder, places.hz[0]))
		return 0;

	if (try_places(finder, (struct clip){ samples, count, finder->spectrum }, &places, found))
		return -1;
	hopeless = found->refuted && !finder->glimpsed;
	finder->rests_left = hopeless ? finder->rests : 0;
	finder->rests = hopeless ? MIN(2 * finder->rests + 1, MAX_RESTS) : 0;
	return 0;
}
