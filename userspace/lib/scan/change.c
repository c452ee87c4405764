// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each frame's spectrum is compared in shape with the mean of either signal, so that
 * fading does not count. The change lies where the frames before it favour the first
 * by the most in all. Silent frames favour neither.
 */
#include "scan/change.h"

#include <math.h>

#include "base/util.h"

#define POINTS 128
#define FINEST_HZ 9
#define OVER_NOISE 2 /* in the whole span, or... */
#define PEAK_OVER_NOISE 12 /* ...at one point */
#define NEW_FRAMES 8
#define FAR_LOUDER 5
#define MARGIN 0.1 /* of a cosine: less is only the difference between two pieces of text */

struct shape {
	double points[POINTS];
};

static double dot(const struct shape *a, const struct shape *b)
{
	double sum = 0;

	for (size_t i = 0; i < POINTS; i++)
		sum += a->points[i] * b->points[i];
	return sum;
}

static double cosine(const struct shape *a, const struct shape *b)
{
	double sizes = sqrt(dot(a, a) * dot(b, b));

	return sizes > 0 ? dot(a, b) / sizes : 0;
}

/* Adds the shape of a frame, at a size of 1. False if it is silent. */
static bool add_frame(const struct change *change, int64_t number, struct shape *sum)
{
	double width_hz = change->span.high_hz - change->span.low_hz;
	double step_hz = MAX(width_hz / POINTS, FINEST_HZ), noise = change->span.noise * step_hz;
	size_t count = (size_t)MIN(width_hz / step_hz, POINTS);
	double all = 0, peak = 0, size;
	struct shape shape = { 0 };

	for (size_t i = 0; i < count; i++) {
		double hz = change->span.low_hz + (double)i * step_hz;
		double power = band_frame_power(change->band, number, hz, hz + step_hz);

		all += power;
		peak = MAX(peak, power);
		shape.points[i] = MAX(power - noise, 0);
	}
	if (all <= OVER_NOISE * noise * (double)count && peak <= PEAK_OVER_NOISE * noise)
		return false;
	size = sqrt(dot(&shape, &shape));
	for (size_t i = 0; i < count; i++)
		sum->points[i] += shape.points[i] / size;
	return true;
}

static int64_t frame_at(const struct band *band, int64_t tick)
{
	return MAX(tick, band_start(band)) / BAND_HOP;
}

static double power_in(const struct change *change, int64_t number)
{
	return band_frame_power(change->band, number, change->span.low_hz, change->span.high_hz);
}

int64_t change_find(const struct change *change)
{
	int64_t first = frame_at(change->band, change->from), last = change->to / BAND_HOP;
	double lead = 0, best = 0, loudest = 0;
	struct shape old = { 0 }, new = { 0 };
	int64_t end = -1; /* the last frame of the first */

	for (int64_t number = frame_at(change->band, change->old_from);
	     number <= change->old_to / BAND_HOP; number++)
		add_frame(change, number, &old);
	for (int64_t number = last, added = 0; number >= first && added < NEW_FRAMES; number--) {
		added += add_frame(change, number, &new);
		loudest = MAX(loudest, power_in(change, number));
	}

	for (int64_t number = first; number <= last; number++) {
		struct shape shape = { 0 };

		if (add_frame(change, number, &shape))
			lead += cosine(&shape, &old) - cosine(&shape, &new) - MARGIN;
		end = lead > best ? number : end;
		best = MAX(best, lead);
	}
	if (end < 0)
		return change->from;
	/* It may end with a bare tone, unlike the rest of it. */
	while (end < last && power_in(change, end + 1) > FAR_LOUDER * loudest)
		end++;
	return CLAMP(end * BAND_HOP + BAND_HOP / 2, change->from, change->to);
}
