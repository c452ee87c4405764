// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The pair of tones is slid along the spectrum to where it gathers the most
 * amplitude above the noise: amplitude, not power, so that two tones beat one
 * that is stronger. Each tone is then centred on its own power. Keying pulls
 * the two by equal and opposite amounts, so their mean is the error.
 */
#include "dsp/tuning.h"

#include <math.h>

#include "dsp/peaks.h"

#define BIN_HZ 6.0
#define MEMORY_S 0.5
#define PASSBAND_LOW_HZ 300.0
#define PASSBAND_HIGH_HZ 2700.0
#define NOISE_MARGIN_HZ 300.0 /* how far beyond the search the noise is sampled */
#define NOISE_QUANTILE 0.3 /* below the median, as a wide signal fills half the band */
#define NOISE_MEAN_OVER_QUANTILE 1.25
#define SILENCE_POWER 1e-10
#define PARTNER_SHARE 0.03 /* a tone weaker than this part of the other is absent */
#define FAR_PENALTY 0.3 /* of two places that fit a lone tone, the nearer wins */
#define CENTRING_ROUNDS 4

/* By how many deviations of the noise in a tone's width a signal stands out. */
#define SIGNAL_DEVIATIONS 7.0

struct view {
	const struct spectrum *spectrum;
	double half_width_hz;
	double noise_per_hz;
};

struct spectrum *tuning_spectrum_create(double rate_hz)
{
	return spectrum_create(1U << lround(log2(rate_hz / BIN_HZ)), rate_hz, MEMORY_S);
}

static double tone_power(const struct view *view, double hz)
{
	double half_hz = view->half_width_hz, noise = view->noise_per_hz * 2 * half_hz;

	return fmax(spectrum_band(view->spectrum, hz - half_hz, hz + half_hz) - noise, 0);
}

static double centre_tone(const struct view *view, double hz)
{
	double bin_hz = spectrum_bin_hz(view->spectrum), bin = hz / bin_hz;

	for (int round = 0; round < CENTRING_ROUNDS; round++)
		bin = peak_centre(spectrum_power(view->spectrum), spectrum_bins(view->spectrum),
				  bin, view->half_width_hz / bin_hz, view->noise_per_hz * bin_hz);
	return bin * bin_hz;
}

static double best_offset(const struct view *view, const struct tuning_target *target)
{
	double step_hz = spectrum_bin_hz(view->spectrum);
	int steps = (int)(target->range_hz / step_hz);
	double best_hz = 0, best_score = 0;

	for (int i = -steps; i <= steps; i++) {
		double offset_hz = i * step_hz;
		double score = sqrt(tone_power(view, target->mark_hz + offset_hz)) +
			       sqrt(tone_power(view, target->space_hz + offset_hz));

		score *= 1 - FAR_PENALTY * fabs(offset_hz) / target->range_hz;
		if (score > best_score) {
			best_score = score;
			best_hz = offset_hz;
		}
	}
	return best_hz;
}

static double noise_per_hz(const struct spectrum *spectrum, const struct tuning_target *target)
{
	double reach_hz = target->range_hz + NOISE_MARGIN_HZ;
	double low_hz = fmin(target->mark_hz, target->space_hz);
	double high_hz = fmax(target->mark_hz, target->space_hz);
	double quantile = spectrum_quantile(
		spectrum, fmax(low_hz - reach_hz, fmin(low_hz, PASSBAND_LOW_HZ)),
		fmin(high_hz + reach_hz, fmax(high_hz, PASSBAND_HIGH_HZ)), NOISE_QUANTILE);

	return NOISE_MEAN_OVER_QUANTILE * quantile / spectrum_bin_hz(spectrum);
}

static double sine_db(double power)
{
	return 10 * log10(2 * fmax(power, SILENCE_POWER));
}

struct tuning_reading tuning_measure(const struct spectrum *spectrum,
				     const struct tuning_target *target)
{
	double width_hz = fmax(target->width_hz, 4 * spectrum_bin_hz(spectrum));
	struct view view = { spectrum, width_hz / 2, noise_per_hz(spectrum, target) };
	double offset_hz = best_offset(&view, target);
	double mark_hz = centre_tone(&view, target->mark_hz + offset_hz);
	double space_hz = centre_tone(&view, target->space_hz + offset_hz);
	double mark = tone_power(&view, mark_hz);
	double space = tone_power(&view, space_hz);
	double deviation = view.noise_per_hz * sqrt(width_hz / MEMORY_S);
	double mark_weight = mark > PARTNER_SHARE * space;
	double space_weight = space > PARTNER_SHARE * mark;
	struct tuning_reading reading = {
		.signal = fmax(mark, space) > SIGNAL_DEVIATIONS * deviation + SILENCE_POWER,
		.mark_db = sine_db(mark),
		.space_db = sine_db(space),
	};

	if (reading.signal)
		reading.error_hz = (mark_weight * (mark_hz - target->mark_hz) +
				    space_weight * (space_hz - target->space_hz)) /
				   (mark_weight + space_weight);
	return reading;
}
