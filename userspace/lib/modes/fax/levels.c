// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Phasing shows both levels. Without it they come from a histogram of the
 * picture: for FM from the peak of its paper or ink, never from its mean, which
 * says only how much of it is white.
 */
#include "modes/fax/take.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"

#define MAX_READINGS 40000
#define FM_READING SECONDS(0.006)
#define AM_READING SECONDS(0.002)

/* Levels of FM, where the shift is 1. */
#define MAX_MISTUNING 0.35f
#define BIN 0.01f
#define REACH_BINS 45 /* to either side of black or white */
#define PEAK_BINS 4 /* to either side */
#define MIN_SHIFT 0.2f
#define SHIFT_TOLERANCE 0.11f
#define MAX_DRIFT 0.025f /* from the phasing to the picture */

#define MIN_PEAK_SHARE 0.12f /* of the picture */
#define SURE_PEAK_SHARE 0.4f /* enough to go by, or to correct the phasing */
#define MAX_BEYOND 0.3f /* of a peak, in a strip as wide just outside it */
#define APART 0.12f /* from a peak, a reading is another grey */
#define MAX_ABOVE_PAPER 0.1 /* of the picture: clicks and echoes */
#define MIN_INK 0.005 /* of the picture, as is the next */
#define MIN_IN_TUNE 0.04
#define STRAY_SHARE 0.01
#define AM_OUTLIERS 0.01

struct peak {
	float offset;
	float share;
};

static float share_near(const float *histogram, int bin)
{
	float share = 0;

	for (int i = MAX(bin - PEAK_BINS, -REACH_BINS); i <= MIN(bin + PEAK_BINS, REACH_BINS); i++)
		share += histogram[i];
	return share;
}

/* The tallest peak near @level that has little beyond it, on the side of @outward. */
static struct peak find_peak(const float *readings, size_t count, float level, int outward)
{
	float bins[2 * REACH_BINS + 1] = { 0 }, *histogram = bins + REACH_BINS, moment = 0;
	int reach = MAX_MISTUNING / BIN, best = 0;
	float share = 0;

	for (size_t i = 0; i < count; i++) {
		long bin = lrintf((readings[i] - level) / BIN);

		if (labs(bin) <= REACH_BINS)
			histogram[bin] += 1.0f / count;
	}
	for (int bin = -reach; bin <= reach; bin++) {
		float near = share_near(histogram, bin);

		if (near > share &&
		    share_near(histogram, bin + outward * 3 * PEAK_BINS) < MAX_BEYOND * near) {
			share = near;
			best = bin;
		}
	}
	if (share < MIN_PEAK_SHARE)
		return (struct peak){ 0 };
	for (int bin = best - PEAK_BINS; bin <= best + PEAK_BINS; bin++)
		moment += bin * histogram[bin];
	return (struct peak){ BIN * moment / share, share };
}

/* Ink lies to one side of paper, and little to the other. A grey has black and white about it. */
static bool could_be_paper(const float *readings, size_t count, float level)
{
	double above = 0, below = 0, past_black = 0, in_tune = 0;

	for (size_t i = 0; i < count; i++) {
		above += readings[i] > level + APART;
		below += readings[i] < level - APART;
		past_black += readings[i] < -2 * APART;
		in_tune += fabsf(fabsf(readings[i] - level) - 0.5f) < PEAK_BINS * BIN;
	}
	if (level > MAX_MISTUNING && past_black < MIN_INK * count && in_tune > MIN_IN_TUNE * count)
		return false;
	return above < MIN(MAX_ABOVE_PAPER * count, below + STRAY_SHARE * count);
}

/* Returns the mistuning. Whoever tunes to the loudest line of a chart has its paper in the middle. */
static float guess(struct fax_take *take, const float *readings, size_t count, struct peak white)
{
	struct peak black = find_peak(readings, count, 0, -1);
	struct peak middle = find_peak(readings, count, 0.5f, 1);
	struct peak best = white.share >= black.share ? white : black;
	float offset = middle.offset - 0.5f;
	bool astray = offset < -MAX_MISTUNING && middle.share > MAX(best.share - STRAY_SHARE, 0) &&
		      could_be_paper(readings, count, offset + 1);

	take->unsure = astray || best.share < SURE_PEAK_SHARE;
	return astray ? offset : best.offset;
}

static void tune(struct fax_take *take, const float *readings, size_t count)
{
	struct peak white = find_peak(readings, count, 1, 1);
	float offset = (take->black + take->white - 1) / 2;

	if (!take->phased || take->white - take->black < MIN_SHIFT)
		offset = guess(take, readings, count, white);
	else if (fabsf(take->white - take->black - 1) > SHIFT_TOLERANCE)
		return;
	else if (white.share > SURE_PEAK_SHARE && fabsf(white.offset - offset) < MAX_DRIFT)
		offset = white.offset;
	take->black = offset;
	take->white = offset + 1;
}

static void set_gain(struct fax_take *take, const float *readings, size_t count)
{
	float black = quantile(readings, count, AM_OUTLIERS);
	float white = quantile(readings, count, 1 - AM_OUTLIERS);

	if (take->phased) {
		black = MIN(black, take->black);
		white = MAX(white, take->white);
	}
	take->black = white > black ? black : 0;
	take->white = white > black ? white : 1;
}

bool fax_levels_find(const struct fax_signal *signal, struct fax_take *take)
{
	bool fm = take->format.mode == FAX_FM;
	int64_t length = fm ? FM_READING : AM_READING, span = take->end - take->begin - length;
	size_t count = CLAMP(span / length, 1, MAX_READINGS);
	float *readings = malloc(count * sizeof(*readings));

	if (!readings)
		return false;
	for (size_t i = 0; i < count; i++) {
		/* The golden ratio spreads them with no step that a line could match. */
		int64_t from = take->begin + fmod(i * 0.6180339887498949, 1) * span;

		readings[i] = fax_sketch_mean(signal, from, from + length);
	}
	(fm ? tune : set_gain)(take, readings, count);
	free(readings);
	return true;
}
