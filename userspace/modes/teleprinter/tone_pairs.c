// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Peaks are ranked by how far they rise above the valleys to either side, so
 * the slope and the edges of a receiver's passband do not count. A pair is as
 * promising as its weaker peak.
 */
#include "modes/teleprinter/tone_pairs.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

#define STEP_HZ 6
#define STEPS (TEXT_RATE_HZ / 2 / STEP_HZ)
#define SMOOTH_HZ 18 /* to either side */
#define APART_HZ 42 /* a peak is the highest point within this */
#define VALLEY_HZ 600
#define HUMP_HZ 240
#define PEAK_RATIO 1.6 /* over the valleys */
#define MAX_PEAKS 6
#define CENTER_SLACK_HZ 60
#define SHIFT_SLACK_HZ 45

struct peak {
	int step;
	double rise;
};

static int by_promise(const void *a, const void *b)
{
	double lead =
		((const struct tone_pair *)a)->promise - ((const struct tone_pair *)b)->promise;

	return (lead < 0) - (lead > 0);
}

void tone_pairs_sort(struct tone_pair *pairs, size_t count)
{
	qsort(pairs, count, sizeof(*pairs), by_promise);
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

static double rise_at(const float *power, int step)
{
	double floor;

	for (int i = -APART_HZ / STEP_HZ; i <= APART_HZ / STEP_HZ; i++)
		if (power[step + i] > power[step] || (i < 0 && power[step + i] == power[step]))
			return 0;
	floor = MAX(valley(power, step, -1), valley(power, step, 1));
	return power[step] > PEAK_RATIO * floor ? power[step] - floor : 0;
}

/* The highest first. */
static size_t find_peaks(const float *power, struct peak peaks[MAX_PEAKS + 1])
{
	size_t count = 0;

	for (int step = LOWEST_TONE_HZ / STEP_HZ; step <= HIGHEST_TONE_HZ / STEP_HZ; step++) {
		double rise = rise_at(power, step);
		size_t place = count;

		if (rise <= 0)
			continue;
		for (; place && peaks[place - 1].rise < rise; place--)
			peaks[place] = peaks[place - 1];
		peaks[place] = (struct peak){ step, rise };
		count = MIN(count + 1, MAX_PEAKS);
	}
	return count;
}

static double hump_center_hz(const float *power, const struct peak *peak)
{
	double floor = power[peak->step] - 0.7 * peak->rise, sum = 0, moment = 0;

	for (int step = MAX(peak->step - HUMP_HZ / STEP_HZ, 0);
	     step <= MIN(peak->step + HUMP_HZ / STEP_HZ, STEPS - 1); step++) {
		double excess = MAX(power[step] - floor, 0);

		sum += excess;
		moment += excess * step;
	}
	return moment / sum * STEP_HZ;
}

static bool is_allowed(const struct text_params *params, const struct tone_pair *pair)
{
	if (!(params->search & TEXT_SEARCH_CENTER) &&
	    fabs(pair->center_hz - params->center_hz) > CENTER_SLACK_HZ)
		return false;
	if (!(params->search & TEXT_SEARCH_SHIFT))
		return fabs(pair->shift_hz - params->shift_hz) <= SHIFT_SLACK_HZ;
	return pair->shift_hz >= NARROWEST_SHIFT_HZ && pair->shift_hz <= WIDEST_SHIFT_HZ;
}

size_t tone_pairs_find(const struct spectrum *spectrum, const struct text_params *params,
		       double narrow_shift_hz, struct tone_pair pairs[MAX_TONE_PAIRS])
{
	struct tone_pair all[MAX_PEAKS * MAX_PEAKS];
	struct peak peaks[MAX_PEAKS + 1];
	float power[STEPS];
	size_t peak_count, count = 0;

	for (int step = 0; step < STEPS; step++)
		power[step] = spectrum_band(spectrum, MAX(step * STEP_HZ - SMOOTH_HZ, 0),
					    step * STEP_HZ + SMOOTH_HZ);
	peak_count = find_peaks(power, peaks);
	if (!peak_count)
		return 0;

	if (!(params->search & (TEXT_SEARCH_CENTER | TEXT_SEARCH_SHIFT))) {
		pairs[0] = (struct tone_pair){ params->center_hz, params->shift_hz };
		return 1;
	}
	all[0] = (struct tone_pair){ hump_center_hz(power, peaks),
				     params->search & TEXT_SEARCH_SHIFT ? narrow_shift_hz :
									  params->shift_hz,
				     peaks[0].rise };
	count += is_allowed(params, all);

	for (size_t weaker = 1; weaker < peak_count; weaker++) {
		for (size_t stronger = 0; stronger < weaker; stronger++) {
			int a = peaks[weaker].step * STEP_HZ, b = peaks[stronger].step * STEP_HZ;

			all[count] = (struct tone_pair){ (a + b) / 2.0, abs(a - b),
							 peaks[weaker].rise +
								 peaks[stronger].rise * 1e-6 };
			count += is_allowed(params, &all[count]);
		}
	}
	tone_pairs_sort(all, count);
	count = MIN(count, MAX_TONE_PAIRS);
	for (size_t i = 0; i < count; i++)
		pairs[i] = all[i];
	return count;
}
