// SPDX-License-Identifier: GPL-2.0-or-later
/* What makes a summit worth having depends on the signal, so the caller scores them. */
#include "dsp/peaks.h"

#include <math.h>

#include "base/util.h"

static bool is_summit(const float *point, int reach)
{
	for (int k = 1; k <= reach; k++)
		if (point[-k] >= *point || point[k] > *point)
			return false;
	return true;
}

size_t peaks_find(const float *curve, const struct peak_search *search, struct peak *peaks,
		  size_t room)
{
	size_t count = 0;

	for (int at = search->first; at <= search->last; at++) {
		double score;
		size_t place;

		if (!is_summit(curve + at, search->reach))
			continue;
		score = search->score ? search->score(search->context, curve, at) : curve[at];
		if (!(score > (count < room ? 0 : peaks[room - 1].score)))
			continue;
		count += count < room;
		for (place = count - 1; place && peaks[place - 1].score < score; place--)
			peaks[place] = peaks[place - 1];
		peaks[place] = (struct peak){ at, score };
	}
	return count;
}

int peak_highest(const float *curve, int first, int last)
{
	int highest = first;

	for (int at = first; at <= last; at++)
		if (curve[at] > curve[highest])
			highest = at;
	return highest;
}

double peak_offset(double before, double peak, double after)
{
	double curvature = 2 * peak - before - after;

	return curvature > 0 ? CLAMP((after - before) / (2 * curvature), -0.5, 0.5) : 0;
}

double peak_centre(const float *curve, size_t count, double at, double reach, double floor)
{
	long last = MIN(lround(ceil(at + reach)), (long)count - 1);
	double sum = 0, moment = 0;

	for (long i = (long)MAX(at - reach, 0); i <= last; i++) {
		double excess = MAX(curve[i] - floor, 0) * MIN(reach + 1 - fabs(i - at), 1);

		sum += excess;
		moment += excess * i;
	}
	return sum > 0 ? moment / sum : at;
}
