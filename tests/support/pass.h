/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A satellite's pass over a turning Earth, worked out in three dimensions. */
#ifndef FXB_TESTS_PASS_H
#define FXB_TESTS_PASS_H

#include "dsp/noise.h"
#include "modes/doppler/readings.h"

#define PASS_BEACON_HZ 437127000.0

struct pass {
	double radius_m;
	double node_rad; /* the longitude at which the orbit crosses the equator */
	double rise_s, tca_s, set_s;
	double elevation_deg; /* at its highest */
};

/* A polar orbit 500 to 1400 km up, seen from 45 degrees north, that climbs this high. */
struct pass pass_random(struct rng *rng, double least_deg, double most_deg);

double pass_shift_hz(const struct pass *pass, double time_s);

/* From the rise, @interval_s apart, with normal errors. */
struct readings pass_readings(const struct pass *pass, struct rng *rng, double interval_s,
			      double noise_hz);

/*
 * What the tracker makes of the beacon, keyed like Morse, on 12 kHz at the
 * closest approach, beside a whistle that is three times as strong.
 */
struct readings pass_tracked(const struct pass *pass, struct rng *rng, double from_s, double to_s,
			     double snr_db);

#endif
