// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The peaks of dsp/peaks.h are ranked by how far they rise above the valleys to
 * either side, so the slope and the edges of a receiver's passband do not count.
 * It is done twice: once as the spectrum is, and once with its lines taken out,
 * so that a crowd of carriers cannot hide a signal.
 */
#include "modes/teleprinter/tone_pairs.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"

#define STEP_HZ 6
#define STEPS (TEXT_RATE_HZ / 2 / STEP_HZ)
#define SMOOTH_HZ 18 /* to either side */
#define LINELESS_HZ 33
#define LINELESS_SHARE 0.4
#define APART_HZ 42 /* a peak is the highest point within this */
#define VALLEY_HZ 600
#define HUMP_HZ 240
#define PEAK_RATIO 1.6 /* over the valleys */
#define MAX_PEAKS 6
#define CENTER_SLACK_HZ 60
#define SHIFT_SLACK_HZ 45

struct pair_list {
	const struct fsk_params *params;
	struct tone_pair *pairs;
	size_t room;
	size_t count;
};

double tone_pairs_apart_hz(const struct tone_pair *a, const struct tone_pair *b)
{
	return fabs(a->center_hz - b->center_hz) + fabs(a->shift_hz - b->shift_hz) / 2;
}

static double valley(const float *power, int step, int direction)
{
	float lowest = power[step];

	for (int i = 0; i < VALLEY_HZ / STEP_HZ && step > 0 && step < STEPS - 1; i++) {
		step += direction;
		lowest = MIN(lowest, power[step]);
	}
	return lowest;
}

static double rise_at(const void *context, const float *power, int step)
{
	double floor = MAX(valley(power, step, -1), valley(power, step, 1));

	(void)context;
	return power[step] > PEAK_RATIO * floor ? power[step] - floor : 0;
}

static double hump_center_hz(const float *power, const struct peak *peak)
{
	return STEP_HZ * peak_centre(power, STEPS, peak->at, (double)HUMP_HZ / STEP_HZ,
				     power[peak->at] - 0.7 * peak->score);
}

bool tone_pair_allowed(const struct fsk_params *params, const struct tone_pair *pair)
{
	if (!(params->tuning.search & SEARCH_CENTER) &&
	    fabs(pair->center_hz - params->tuning.center_hz) > CENTER_SLACK_HZ)
		return false;
	if (!(params->tuning.search & SEARCH_SHIFT))
		return fabs(pair->shift_hz - params->shift_hz) <= SHIFT_SLACK_HZ;
	return pair->shift_hz >= NARROWEST_SHIFT_HZ && pair->shift_hz <= WIDEST_SHIFT_HZ;
}

static bool is_listed(const struct pair_list *list, const struct tone_pair *pair)
{
	for (size_t i = 0; i < list->count; i++)
		if (tone_pairs_apart_hz(&list->pairs[i], pair) < SMOOTH_HZ)
			return true;
	return false;
}

static void offer(struct pair_list *list, struct tone_pair pair)
{
	if (list->count < list->room && tone_pair_allowed(list->params, &pair) &&
	    !is_listed(list, &pair))
		list->pairs[list->count++] = pair;
}

/* Strongest first, by the weaker of the two. Returns whether there was a peak. */
static bool offer_peaks(struct pair_list *list, const float *power, double hump_shift_hz)
{
	static const struct peak_search search = { LOWEST_TONE_HZ / STEP_HZ,
						   HIGHEST_TONE_HZ / STEP_HZ, APART_HZ / STEP_HZ,
						   rise_at };
	struct peak peaks[MAX_PEAKS];
	size_t count = peaks_find(power, &search, peaks, MAX_PEAKS);

	if (count)
		offer(list, (struct tone_pair){ hump_center_hz(power, peaks), hump_shift_hz });
	for (size_t weaker = 1; weaker < count; weaker++) {
		for (size_t stronger = 0; stronger < weaker; stronger++) {
			int a = peaks[weaker].at * STEP_HZ, b = peaks[stronger].at * STEP_HZ;

			offer(list, (struct tone_pair){ (a + b) / 2.0, abs(a - b) });
		}
	}
	return count;
}

size_t tone_pairs_find(const struct spectrum *spectrum, const struct fsk_params *params,
		       double narrow_shift_hz, struct tone_pair pairs[MAX_TONE_PAIRS])
{
	double hump_shift_hz =
		params->tuning.search & SEARCH_SHIFT ? narrow_shift_hz : params->shift_hz;
	struct pair_list list = { params, pairs, MAX_TONE_PAIRS / 2 };
	float power[STEPS];

	if (!(params->tuning.search & SEARCH_CENTER)) {
		offer(&list, (struct tone_pair){ params->tuning.center_hz, params->shift_hz });
		if (!(params->tuning.search & SEARCH_SHIFT))
			return list.count;
	}

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_band(spectrum, MAX(step * STEP_HZ - SMOOTH_HZ, 0),
					    step * STEP_HZ + SMOOTH_HZ);
	if (!offer_peaks(&list, power, hump_shift_hz))
		return list.count;

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_quantile(spectrum, MAX(step * STEP_HZ - LINELESS_HZ, 0),
						step * STEP_HZ + LINELESS_HZ, LINELESS_SHARE);
	list.room = MAX_TONE_PAIRS;
	offer_peaks(&list, power, hump_shift_hz);
	return list.count;
}
