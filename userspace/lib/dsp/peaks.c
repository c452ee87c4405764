// SPDX-License-Identifier: GPL-2.0-or-later
/* What makes a summit worth having depends on the signal, so the caller scores them. */
#include "dsp/peaks.h"

#include <math.h>

#include "base/util.h"

/* The first from @at on, or else a place beyond the last. */
static int next_summit(const float *curve, const struct peak_search *search, int at)
{
	while (at <= search->last) {
		int ahead = peak_highest(curve, at, at + search->reach);

		if (ahead == at && peak_highest(curve, at - search->reach, at) == at)
			break;
		at = ahead > at ? ahead : at + search->reach + 1;
	}
	return at;
}

size_t peaks_find(const float *curve, const struct peak_search *search, struct peak *peaks,
		  size_t room)
{
	size_t count = 0;

	for (int at = next_summit(curve, search, search->first); at <= search->last;
	     at = next_summit(curve, search, at + search->reach + 1)) {
		double score =
			search->score ? search->score(search->context, curve, at) : curve[at];
		size_t place;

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
	float most = first <= last ? curve[first] : 0;

	for (int at = first + 1; at <= last; at++) {
		highest = curve[at] > most ? at : highest;
		most = MAX(curve[at], most);
	}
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
