// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/doppler/orbit.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/doppler/timestamp.h"

#define EARTH_GM 3.987e14 /* m^3/s^2 */
#define EARTH_RADIUS_M 6371e3
#define LIGHT_M_S 299792458.0

#define MAX_SUCCESSIVE_S (160 * 60) /* a longer gap may be two low orbits */
#define SAME_SIDE_S (6 * 3600) /* passes within this of whole days apart head the same way */
#define MAX_MISCOUNT 0.3 /* of an orbit */

static int compare_times(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

static void derive(struct orbit *orbit)
{
	double radius = cbrt(EARTH_GM * pow(orbit->period_s / (2 * M_PI), 2));
	double horizon = acos(MIN(EARTH_RADIUS_M / radius, 1));

	orbit->altitude_m = radius - EARTH_RADIUS_M;
	orbit->speed_m_s = sqrt(EARTH_GM / radius);
	orbit->increment_deg = 360 * orbit->period_s / DAY_S;
	orbit->range_m = EARTH_RADIUS_M * horizon;
	orbit->longest_pass_s = orbit->period_s * horizon / M_PI;
	orbit->largest_shift = orbit->speed_m_s * cos(horizon) / LIGHT_M_S;
}

/*
 * The station's turn between two passes spoils the period in proportion to
 * what is left of their gap after whole days. Short gaps go first, so that each
 * better period can count the orbits in the longer ones.
 */
static int refine(const double *gaps, size_t count, struct orbit *orbit, struct error *err)
{
	double least = INFINITY;

	for (size_t i = 0; i < count; i++) {
		double turn_s = fabs(remainder(gaps[i], DAY_S)), orbits = gaps[i] / orbit->period_s;

		if ((turn_s > SAME_SIDE_S && orbits > 1 + MAX_MISCOUNT) || turn_s / gaps[i] > least)
			continue;
		if (round(orbits) < 1 || fabs(orbits - round(orbits)) > MAX_MISCOUNT)
			return fail(
				err,
				"%.1f minutes is no whole number of orbits of %.1f: check the times, or add a pass between them",
				gaps[i] / 60, orbit->period_s / 60);
		least = turn_s / gaps[i];
		orbit->orbits = lround(orbits);
		orbit->period_s = gaps[i] / orbit->orbits;
		orbit->like_passes = turn_s < gaps[i];
	}
	return orbit->orbits ?
		       0 :
		       fail(err,
			    "these passes head opposite ways: give two that are successive, or about a day apart");
}

int orbit_from_passes(const double *tca_s, size_t count, double rough_period_s, struct orbit *orbit,
		      struct error *err)
{
	double gaps[ORBIT_MAX_PASSES * (ORBIT_MAX_PASSES - 1) / 2];
	size_t pairs = 0;

	if (count < 2)
		return fail(err, "an orbit needs at least two passes: give --tca again");
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < i; j++)
			gaps[pairs++] = fabs(tca_s[i] - tca_s[j]);
	qsort(gaps, pairs, sizeof(*gaps), compare_times);

	if (gaps[0] < 60 * ORBIT_MIN_PERIOD_MIN)
		return fail(err,
			    "two of the passes are %.1f minutes apart, and no orbit takes under %d",
			    gaps[0] / 60, ORBIT_MIN_PERIOD_MIN);
	if (!rough_period_s && gaps[0] > MAX_SUCCESSIVE_S)
		return fail(
			err,
			"the nearest two passes are %.0f minutes apart, so the orbits cannot be counted: add two successive passes, or give a rough --period",
			gaps[0] / 60);
	*orbit = (struct orbit){ .period_s = rough_period_s ? rough_period_s : gaps[0] };
	if (refine(gaps, pairs, orbit, err))
		return -1;
	derive(orbit);
	return 0;
}
