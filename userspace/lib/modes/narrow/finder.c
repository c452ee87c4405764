// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A peak is the strongest band of its width in its neighbourhood, and stands
 * above the noise on both sides of it, so the edge of a filter is not one.
 */
#include "modes/narrow/finder.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/narrow/design.h"

#define NEIGHBOURHOOD_HZ 45
#define NOISE_REACH_HZ 150
#define NOISE_SHARE 0.3
#define SUMMIT_OVER_FOOT 2
#define PEAK_OVER_NOISE 3
#define RANGE 1e-3 /* what is weaker than this beside the strongest may be its splatter */
#define SILENCE 1e-15

/* The power in each bin and the @reach on either side. The caller frees it. */
static double *sum_bands(const struct spectrum *spectrum, size_t reach)
{
	const float *power = spectrum_power(spectrum);
	double *bands = xcalloc(spectrum_bins(spectrum), sizeof(*bands));

	for (size_t bin = reach; bin + reach < spectrum_bins(spectrum); bin++)
		for (size_t k = bin - reach; k <= bin + reach; k++)
			bands[bin] += power[k];
	return bands;
}

static bool is_summit(const double *bands, size_t bin, size_t reach)
{
	for (size_t k = 1; k <= reach; k++)
		if (bands[bin - k] >= bands[bin] || bands[bin + k] > bands[bin])
			return false;
	return bands[bin] > SUMMIT_OVER_FOOT * MIN(bands[bin - reach], bands[bin + reach]);
}

static bool clears_noise(const struct spectrum *spectrum, struct finder_peak peak, double width_hz)
{
	double below = spectrum_quantile(spectrum, peak.hz - NOISE_REACH_HZ, peak.hz, NOISE_SHARE);
	double above = spectrum_quantile(spectrum, peak.hz, peak.hz + NOISE_REACH_HZ, NOISE_SHARE);
	double noise = MAX(below, above) * width_hz / spectrum_bin_hz(spectrum);

	return peak.power > PEAK_OVER_NOISE * noise + SILENCE;
}

/* A band wider than its signal has a flat top. */
static double centre_of_mass(const struct spectrum *spectrum, double hz, double width_hz)
{
	double bin_hz = spectrum_bin_hz(spectrum), sum = 0, moment = 0;
	long last = lround((hz + width_hz * 0.75) / bin_hz);

	for (long bin = lround((hz - width_hz * 0.75) / bin_hz); bin <= last; bin++) {
		sum += spectrum_power(spectrum)[bin];
		moment += spectrum_power(spectrum)[bin] * (double)bin * bin_hz;
	}
	return moment / sum;
}

static size_t insert(struct finder_peak *peaks, size_t count, struct finder_peak peak)
{
	size_t at = count;

	for (; at && peaks[at - 1].power < peak.power; at--)
		if (at < FINDER_MAX_PEAKS)
			peaks[at] = peaks[at - 1];
	if (at < FINDER_MAX_PEAKS)
		peaks[at] = peak;
	return MIN(count + 1, FINDER_MAX_PEAKS);
}

size_t finder_peaks(const struct spectrum *spectrum, double width_hz,
		    struct finder_peak peaks[FINDER_MAX_PEAKS])
{
	double bin_hz = spectrum_bin_hz(spectrum);
	double *bands = sum_bands(spectrum, (size_t)(width_hz / 2 / bin_hz));
	size_t count = 0;

	for (size_t bin = (size_t)(NARROW_LOWEST_HZ / bin_hz);
	     bin < (size_t)(NARROW_HIGHEST_HZ / bin_hz); bin++) {
		struct finder_peak peak = { (double)bin * bin_hz, bands[bin] };

		if (!is_summit(bands, bin, (size_t)(NEIGHBOURHOOD_HZ / bin_hz)) ||
		    !clears_noise(spectrum, peak, width_hz))
			continue;
		peak.hz = centre_of_mass(spectrum, peak.hz, width_hz);
		count = insert(peaks, count, peak);
	}
	free(bands);
	while (count && peaks[count - 1].power < RANGE * peaks[0].power)
		count--;
	return count;
}
