/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Doppler curve of one pass. */
#ifndef FXB_MODES_DOPPLER_CURVE_H
#define FXB_MODES_DOPPLER_CURVE_H

#include "modes/doppler/readings.h"

#define CURVE_MIN_READINGS 5

struct curve {
	double tca_s; /* the time of closest approach */
	double center_hz; /* the frequency then */
	double slope_hz_s; /* and its slope */
	double width_s; /* the least distance over the speed */
	double turn_rad_s; /* of the orbit; 0 is a straight path */

	double tca_error_s; /* one standard deviation */
	double scatter_hz; /* of the readings about the curve */
	size_t outliers; /* readings that were left out */
};

/* @readings are in order of time. */
int curve_fit(const struct readings *readings, struct curve *curve, struct error *err);

double curve_hz(const struct curve *curve, double time_s);

#endif
