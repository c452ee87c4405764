// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Scores the peaks that dsp/peaks.h finds. One is the strongest band of its
 * width in its neighbourhood, and stands above the noise on both sides of it,
 * so the edge of a filter is not one.
 */
#include "modes/narrow/search.h"

#include <math.h>

#include "base/util.h"
#include "dsp/peaks.h"

#define BINS (SEARCH_SPECTRUM_SIZE / 2)
#define BIN_HZ ((double)TEXT_RATE_HZ / SEARCH_SPECTRUM_SIZE)
#define TONE_WIDTH_HZ 9
#define PSK_WIDTH_HZ 40

#define NEIGHBOURHOOD ((int)(45 / BIN_HZ))
#define NOISE_REACH_HZ 150
#define NOISE_SHARE 0.3
#define SUMMIT_OVER_FOOT 2
#define PEAK_OVER_NOISE 3
#define RANGE 1e-3 /* what is weaker than this beside the strongest may be its splatter */
#define SILENCE 1e-15

struct search {
	const struct spectrum *spectrum;
	double width_hz;
};

static double power_if_clear(const void *context, const float *bands, int bin)
{
	const struct search *search = context;
	double hz = bin * BIN_HZ, below, above;

	if (bands[bin] <=
	    SUMMIT_OVER_FOOT * MIN(bands[bin - NEIGHBOURHOOD], bands[bin + NEIGHBOURHOOD]))
		return 0;
	below = spectrum_quantile(search->spectrum, hz - NOISE_REACH_HZ, hz, NOISE_SHARE);
	above = spectrum_quantile(search->spectrum, hz, hz + NOISE_REACH_HZ, NOISE_SHARE);
	if (bands[bin] <= PEAK_OVER_NOISE * MAX(below, above) * search->width_hz / BIN_HZ + SILENCE)
		return 0;
	return bands[bin];
}

size_t narrow_search(const struct spectrum *spectrum, bool phase_keyed,
		     double peaks_hz[SEARCH_MAX_PEAKS])
{
	struct search search = { spectrum, phase_keyed ? PSK_WIDTH_HZ : TONE_WIDTH_HZ };
	struct peak_search wanted = { (int)(LOWEST_TONE_HZ / BIN_HZ),
				      (int)(NARROW_HIGHEST_HZ / BIN_HZ) + 2, NEIGHBOURHOOD,
				      power_if_clear, &search };
	const float *power = spectrum_power(spectrum);
	int reach = (int)(search.width_hz / 2 / BIN_HZ);
	struct peak peaks[SEARCH_MAX_PEAKS];
	float bands[BINS] = { 0 };
	size_t count;

	for (int k = -reach; k <= reach; k++)
		for (int bin = reach; bin + reach < BINS; bin++)
			bands[bin] += power[bin + k];

	count = peaks_find(bands, &wanted, peaks, SEARCH_MAX_PEAKS);
	while (count && peaks[count - 1].score < RANGE * peaks[0].score)
		count--;
	for (size_t i = 0; i < count; i++)
		peaks_hz[i] = BIN_HZ * peak_centre(power, BINS, peaks[i].at,
						   round(0.75 * search.width_hz / BIN_HZ), 0);
	return count;
}
