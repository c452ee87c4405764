// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bins that stand well above the spectrum's quieter fifth, and are not mere
 * skirts of the highest, are joined into signals across gaps as wide as the
 * widest shift of FSK. Each peak scores the power of its whole signal.
 */
#include "scan/survey.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"

#define BIN_HZ 40.0 /* at the widest, unless the size would pass its limit */
#define MAX_SIZE 8192
#define FRAMES_PER_S 40 /* at the most: fast input is only sampled */
#define MIN_FRAMES 8
#define NOISE_SHARE 0.2
#define ABOVE_NOISE 2.0
#define SCATTER 8.0 /* standard deviations more, for an average of few frames */
#define SKIRT 0.01
#define JOIN_HZ 900
#define HOME_BONUS 100
#define SPIKE_BINS 2

/* Bins count from 0 Hz. */
struct view {
	const struct survey *survey;
	const float *power;
	double bin_hz;
	int low, high;
	double threshold;
};

struct spectrum *survey_spectrum_create(double rate_hz, double memory_s)
{
	size_t size = 64;

	while (size < MAX_SIZE && rate_hz / size > BIN_HZ)
		size *= 2;
	return spectrum_create_iq(size, MAX(size, rate_hz / FRAMES_PER_S), rate_hz, memory_s);
}

static double power_at(const struct view *view, int bin)
{
	return view->survey->skip_zero && abs(bin) <= SPIKE_BINS ? 0 : view->power[bin];
}

/* The last bin, going by @step, of the signal at @edge. Adds what it passes to @power. */
static int find_edge(const struct view *view, int edge, int step, double *power)
{
	for (int bin = edge + step; bin >= view->low && bin <= view->high; bin += step) {
		if ((abs(bin - edge) - 1) * view->bin_hz >= JOIN_HZ)
			break;
		if (power_at(view, bin) > view->threshold) {
			*power += power_at(view, bin);
			edge = bin;
		}
	}
	return edge;
}

static double middle_of(const struct view *view, int bin, double *power)
{
	return (find_edge(view, bin, -1, power) + find_edge(view, bin, 1, power)) * view->bin_hz /
	       2;
}

static double score(const void *context, const float *curve, int bin)
{
	const struct view *view = context;
	double power = curve[bin], away_hz;

	if (power_at(view, bin) <= view->threshold)
		return 0;
	away_hz = fabs(middle_of(view, bin, &power) - view->survey->home_hz);
	return power * (away_hz < view->survey->reach_hz ? HOME_BONUS : 1);
}

bool survey_find(const struct survey *survey, double *middle_hz)
{
	const struct spectrum *spectrum = survey->spectrum;
	int half = (int)spectrum_bins(spectrum) / 2;
	struct view view = { survey, spectrum_power(spectrum) + half, spectrum_bin_hz(spectrum) };
	double frames = spectrum_depth(spectrum);
	struct peak best;

	if (frames < MIN_FRAMES)
		return false;
	view.low = CLAMP((int)(survey->from_hz / view.bin_hz), 1 - half, half - 2);
	view.high = CLAMP((int)(survey->to_hz / view.bin_hz), view.low, half - 2);
	view.threshold = quantile(view.power + view.low, view.high - view.low + 1, NOISE_SHARE) *
			 (ABOVE_NOISE + SCATTER / sqrt(frames));
	for (int bin = view.low; bin <= view.high; bin++)
		view.threshold = MAX(view.threshold, SKIRT * power_at(&view, bin));

	if (!peaks_find(view.power, &(struct peak_search){ view.low, view.high, 1, score, &view },
			&best, 1))
		return false;
	*middle_hz = middle_of(&view, best.at, &best.score);
	return true;
}
