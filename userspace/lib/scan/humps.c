// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The spectrum is smoothed over a few widths, from a Morse tone's to a fax
 * signal's. A summit counts by its prominence: how far it stands above the higher
 * of the valleys on its two sides. That needs no noise floor, which a crowded band
 * does not show, and takes neither a filter's edge nor a signal's skirt for a signal.
 * A wider hump is listed only if the narrower ones in it leave most of it unexplained.
 */
#include "scan/humps.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"

#define POINTS_PER_WIDTH 4
#define VALLEY_HZ 150 /* how far to look for one, and... */
#define VALLEY_WIDTHS 3 /* ...further for wide humps */
#define DEVIATIONS 7.5 /* from the deepest valley to the highest summit of noise alone */
#define INDEPENDENT 0.7 /* the worth of a bin in a frame, given their overlaps */
#define LEAST_RISE 1.8
#define FOOT_RISE 1.5
#define FOOT_DEPTH 300 /* below the top, at the most */
#define RANGE 1e-8 /* below the strongest bin lie only its leakage and its harmonics */
#define AUDIO_SPURS \
	1e-6 /* of its power: the images that rounding and resampling make of a signal */
#define IQ_SPURS 1e-8
#define SILENCE 1e-22
#define EXPLAINED 0.5
#define MOST_SUMMITS 256
#define LINE_BINS 2

/* The likeliest first, since the first to find a signal gives its hump. */
static const struct scale {
	int bins;
	int reach; /* points within which a summit is the highest */
} scales[] = { { 13, 3 }, { 3, 6 }, { 64, 3 }, { 256, 2 } };

struct survey {
	const struct band *band;
	double frames;
	float *power;
	double *sums; /* of all the bins below */

	/* At the scale in hand. */
	int width, step; /* bins */
	int points;
	float *curve;

	struct hump *humps;
	size_t count, room;
};

static void smooth(struct survey *survey, int width)
{
	int bins = (int)survey->band->bins;

	survey->width = width;
	survey->step = MAX(width / POINTS_PER_WIDTH, 1);
	survey->points = bins / survey->step;
	for (int point = 0; point < survey->points; point++) {
		int low = MAX(point * survey->step - width / 2, 0);
		int high = MIN(point * survey->step - width / 2 + width, bins);

		survey->curve[point] =
			(float)((survey->sums[high] - survey->sums[low]) / (high - low));
	}
}

/* The lowest point to one @side of a summit, short of higher ground. */
static int valley(const struct survey *survey, int summit, int side)
{
	int reach = ((int)(VALLEY_HZ / BAND_BIN_HZ) + VALLEY_WIDTHS * survey->width) / survey->step;
	const float *curve = survey->curve;
	int lowest = summit;

	for (int at = summit + side; at >= 0 && at < survey->points && abs(at - summit) <= reach &&
				     curve[at] <= curve[summit];
	     at += side)
		lowest = curve[at] < curve[lowest] ? at : lowest;
	return lowest;
}

static float base_of(const struct survey *survey, int summit)
{
	return fmaxf(survey->curve[valley(survey, summit, -1)],
		     survey->curve[valley(survey, summit, 1)]);
}

static double height_if_prominent(const void *context, const float *curve, int at)
{
	const struct survey *survey = context;
	double noise_rise = exp(DEVIATIONS / sqrt(INDEPENDENT * survey->frames * survey->width));

	return curve[at] > MAX(noise_rise, LEAST_RISE) * base_of(survey, at) ? curve[at] : 0;
}

static int foot(const struct survey *survey, int summit, int side, float level)
{
	int end = valley(survey, summit, side), at = summit;

	while (at != end && survey->curve[at] > level)
		at += side;
	return at * survey->step;
}

static struct hump measure(const struct survey *survey, int summit)
{
	const struct band *band = survey->band;
	float top = survey->curve[summit], base = base_of(survey, summit);
	float level = fmaxf(FOOT_RISE * base, top / FOOT_DEPTH);
	int low = foot(survey, summit, -1, level), high = foot(survey, summit, 1, level);
	int middle = summit * survey->step;
	int peak = peak_highest(survey->power, MAX(middle - survey->width / 2, low),
				MIN(middle + survey->width / 2, high));

	return (struct hump){
		band_hz(band, low),
		band_hz(band, high),
		band_hz(band, peak_centre(survey->power, band->bins, peak, LINE_BINS, 0)),
		(survey->sums[high] - survey->sums[low] - (double)base * (high - low)) * 4 /
			survey->frames,
		base * 4 / survey->frames / BAND_BIN_HZ,
		top / base,
	};
}

/* @earlier are those of other scales. */
static bool is_new(const struct survey *survey, const struct hump *hump, size_t earlier)
{
	double explained = 0;

	for (size_t i = 0; i < earlier; i++) {
		const struct hump *other = &survey->humps[i];

		if (hump_holds(other, hump->peak_hz) || hump_holds(hump, other->peak_hz))
			explained += other->power;
	}
	return explained < EXPLAINED * hump->power;
}

static void search(struct survey *survey, const struct scale *scale)
{
	struct peak summits[MOST_SUMMITS];
	size_t earlier = survey->count, count;

	smooth(survey, scale->bins);
	count = peaks_find(survey->curve,
			   &(struct peak_search){ scale->reach, survey->points - 1 - scale->reach,
						  scale->reach, height_if_prominent, survey },
			   summits, MOST_SUMMITS);
	for (size_t i = 0; i < count && survey->count < survey->room; i++) {
		struct hump hump = measure(survey, summits[i].at);

		if (is_new(survey, &hump, earlier))
			survey->humps[survey->count++] = hump;
	}
}

static int stronger_first(const void *a, const void *b)
{
	double difference = ((const struct hump *)b)->power - ((const struct hump *)a)->power;

	return (difference > 0) - (difference < 0);
}

int humps_find(const struct band *band, int64_t from, int64_t to, struct hump *humps, size_t room)
{
	struct survey survey = { band, .humps = humps, .room = room };
	double least;

	survey.sums = malloc((band->bins + 1) * sizeof(double) + 2 * band->bins * sizeof(float));
	if (!survey.sums)
		return -1;
	survey.power = (float *)(survey.sums + band->bins + 1);
	survey.curve = survey.power + band->bins;
	survey.frames = (double)band_power(band, from, to, survey.power);

	least = RANGE * survey.power[peak_highest(survey.power, 0, (int)band->bins - 1)] + SILENCE;
	survey.sums[0] = 0;
	for (size_t i = 0; i < band->bins; i++)
		survey.sums[i + 1] = survey.sums[i] + survey.power[i] + least;
	for (size_t i = 0; survey.frames > 0 && i < ARRAY_SIZE(scales); i++)
		search(&survey, &scales[i]);
	free(survey.sums);
	qsort(humps, survey.count, sizeof(*humps), stronger_first);
	while (survey.count &&
	       humps[survey.count - 1].power < (band->iq ? IQ_SPURS : AUDIO_SPURS) * humps[0].power)
		survey.count--;
	return (int)survey.count;
}
