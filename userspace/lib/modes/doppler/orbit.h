/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A circular orbit from the times of closest approach, after H. P. Shuch N6TX. */
#ifndef FXB_MODES_DOPPLER_ORBIT_H
#define FXB_MODES_DOPPLER_ORBIT_H

#include <stddef.h>

#include "base/error.h"

#define ORBIT_MIN_PERIOD_MIN 85
#define ORBIT_MAX_PASSES 200

struct orbit {
	double period_s;
	unsigned int orbits; /* between the two passes that gave it */
	bool like_passes; /* they were whole days apart, so the Earth's turn cancels */

	double altitude_m;
	double speed_m_s;
	double increment_deg; /* of longitude, westward, from one orbit to the next */
	double range_m; /* over the ground, to the horizon */
	double longest_pass_s;
	double largest_shift; /* as a share of the frequency */
};

/* If @rough_period_s is 0, two of the passes must be successive. */
int orbit_from_passes(const double *tca_s, size_t count, double rough_period_s, struct orbit *orbit,
		      struct error *err);

#endif
