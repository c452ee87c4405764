// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The pair of tones is slid along the spectrum to where it gathers the most
 * amplitude above the noise: amplitude, not power, so that two tones beat one
 * that is stronger. Each tone is then centred on its own power. Keying pulls
 * the two by equal and opposite amounts, so their mean is the error.
 *
 * What lies within the target's range comes first, however strong the rest. But
 * a far signal shows there too: as its skirts, which do not count, and as one of
 * its tones, whose partner is then looked for on the other side.
 */
#include "dsp/tuning.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"

#define BIN_HZ 6.0
#define MEMORY_S 0.5
#define PASSBAND_LOW_HZ 300.0
#define PASSBAND_HIGH_HZ 2700.0
#define FARTHEST_HZ 3300.0 /* for a tone that is out of range */
#define MAX_BINS 1024
#define NOISE_MARGIN_HZ 300.0 /* how far beyond the search the noise is sampled */
#define NOISE_QUANTILE 0.3 /* below the median, as a wide signal fills half the band */
#define NOISE_MEAN_OVER_QUANTILE 1.25
#define SILENCE_POWER 1e-10
#define PARTNER_SHARE 0.03 /* a tone weaker than this part of the other is absent */
#define FAR_PENALTY 0.3 /* of two places that fit a lone tone, the nearer wins */
#define CENTRING_ROUNDS 4
#define STRONG_TONES 8 /* whose skirts are allowed for */
#define SKIRT_SHARE 0.1 /* a width from a hard-keyed tone; it falls with the square from there */
#define SHOULDER_WIDTHS 1.5
#define OVER_SHOULDER 2.0 /* which the noise in a narrow filter is not */
#define STRAY_SHARE 0.03 /* of a far pair: a lone tone so weak is not what is wanted */

/* By how many deviations of the noise in a tone's width a signal stands out. */
#define SIGNAL_DEVIATIONS 7.0
#define PARTNER_DEVIATIONS 4.0

struct view {
	const struct spectrum *spectrum;
	const struct tuning_target *target;
	double half_width_hz;
	double noise_per_hz;
	double deviation; /* of the noise in a tone's width */
	float tones[MAX_BINS]; /* the power of one centred on each bin; 0 on a skirt */
};

/* The pair at one place. */
struct fit {
	double offset_hz;
	double mark_hz, space_hz;
	double mark, space; /* powers */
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

static void find_tones(struct view *view)
{
	double bin_hz = spectrum_bin_hz(view->spectrum), width = 2 * view->half_width_hz / bin_hz;
	int bins = (int)MIN(spectrum_bins(view->spectrum), MAX_BINS), reach = (int)(width / 2);
	struct peak strong[STRONG_TONES];
	size_t count;

	for (int i = 0; i < bins; i++)
		view->tones[i] = (float)tone_power(view, i * bin_hz);
	count = peaks_find(view->tones, &(struct peak_search){ reach, bins - 1 - reach, reach },
			   strong, STRONG_TONES);
	for (size_t k = 0; k < count; k++) {
		for (int i = 0; i < bins; i++) {
			double widths = fmax(abs(i - strong[k].at) / width, 1);

			if (view->tones[i] * widths * widths < SKIRT_SHARE * strong[k].score)
				view->tones[i] = 0;
		}
	}
}

static double tone_at(const struct view *view, double hz)
{
	long bin = lround(hz / spectrum_bin_hz(view->spectrum));

	return bin >= 0 && bin < MAX_BINS ? view->tones[bin] : 0;
}

static struct fit best_fit(const struct view *view, double lowest_hz, double highest_hz)
{
	const struct tuning_target *target = view->target;
	double step_hz = spectrum_bin_hz(view->spectrum), best_score = 0;
	double farthest_hz = fmax(-lowest_hz, highest_hz);
	struct fit fit = { (lowest_hz + highest_hz) / 2 };

	for (int i = (int)(lowest_hz / step_hz); i <= (int)(highest_hz / step_hz); i++) {
		double offset_hz = i * step_hz;
		double score = sqrt(tone_at(view, target->mark_hz + offset_hz)) +
			       sqrt(tone_at(view, target->space_hz + offset_hz));

		score *= 1 - FAR_PENALTY * fabs(offset_hz) / farthest_hz;
		if (score > best_score) {
			best_score = score;
			fit.offset_hz = offset_hz;
		}
	}
	fit.mark_hz = centre_tone(view, target->mark_hz + fit.offset_hz);
	fit.space_hz = centre_tone(view, target->space_hz + fit.offset_hz);
	fit.mark = tone_at(view, fit.mark_hz);
	fit.space = tone_at(view, fit.space_hz);
	return fit;
}

static double stronger(const struct fit *fit)
{
	return fmax(fit->mark, fit->space);
}

static bool is_signal(const struct view *view, const struct fit *fit)
{
	return stronger(fit) > SIGNAL_DEVIATIONS * view->deviation + SILENCE_POWER;
}

/* A target of one tone is whole with that. */
static bool is_whole(const struct view *view, const struct fit *fit)
{
	return is_signal(view, fit) &&
	       fmin(fit->mark, fit->space) >
		       fmax(PARTNER_SHARE * stronger(fit), PARTNER_DEVIATIONS * view->deviation);
}

static bool stands_clear(const struct view *view, const struct fit *fit)
{
	double beyond_hz = 2 * SHOULDER_WIDTHS * view->half_width_hz;
	double shoulder = fmax(tone_power(view, fmin(fit->mark_hz, fit->space_hz) - beyond_hz),
			       tone_power(view, fmax(fit->mark_hz, fit->space_hz) + beyond_hz));
	double noise = 2 * view->half_width_hz * view->noise_per_hz;

	return is_signal(view, fit) && stronger(fit) + noise > OVER_SHOULDER * (shoulder + noise);
}

static struct fit choose_fit(const struct view *view)
{
	const struct tuning_target *target = view->target;
	struct fit near = best_fit(view, -target->range_hz, target->range_hz), far;

	if (is_whole(view, &near))
		return near;
	if (is_signal(view, &near)) {
		double to_space_hz = target->space_hz - target->mark_hz;
		double other_hz =
			near.offset_hz + (near.space > near.mark ? to_space_hz : -to_space_hz);

		far = best_fit(view, other_hz - view->half_width_hz,
			       other_hz + view->half_width_hz);
		if (is_whole(view, &far))
			return far;
	}
	far = best_fit(view, PASSBAND_LOW_HZ - fmin(target->mark_hz, target->space_hz),
		       FARTHEST_HZ - fmax(target->mark_hz, target->space_hz));
	if (!stands_clear(view, &far))
		return near;
	return !is_signal(view, &near) || (is_whole(view, &far) &&
					   stronger(&near) < STRAY_SHARE * stronger(&far)) ?
		       far :
		       near;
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
	struct view view = { spectrum, target, width_hz / 2, noise_per_hz(spectrum, target) };
	struct tuning_reading reading;
	double mark_weight, space_weight;
	struct fit fit;

	view.deviation = view.noise_per_hz * sqrt(width_hz / MEMORY_S);
	find_tones(&view);
	fit = choose_fit(&view);
	reading = (struct tuning_reading){
		.signal = is_signal(&view, &fit),
		.mark_db = sine_db(tone_power(&view, fit.mark_hz)),
		.space_db = sine_db(tone_power(&view, fit.space_hz)),
	};

	mark_weight = fit.mark > PARTNER_SHARE * fit.space;
	space_weight = fit.space > PARTNER_SHARE * fit.mark;
	if (reading.signal)
		reading.error_hz = (mark_weight * (fit.mark_hz - target->mark_hz) +
				    space_weight * (fit.space_hz - target->space_hz)) /
				   (mark_weight + space_weight);
	return reading;
}
