// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/pass.h"

#include <math.h>

#include "modes/doppler/tracker.h"
#include "program/alloc.h"

#define EARTH_GM 3.986004e14
#define EARTH_RADIUS_M 6371e3
#define EARTH_TURN_RAD_S 7.292115e-5
#define LIGHT_M_S 299792458.0
#define INCLINATION_RAD (98.6 * M_PI / 180)
#define LATITUDE_RAD (M_PI / 4)
#define BLOCK 480

static double distance_m(const struct pass *pass, double time_s)
{
	double angle = time_s * sqrt(EARTH_GM / pow(pass->radius_m, 3));
	double longitude = EARTH_TURN_RAD_S * time_s - pass->node_rad;
	double x =
		pass->radius_m * cos(angle) - EARTH_RADIUS_M * cos(LATITUDE_RAD) * cos(longitude);
	double y = pass->radius_m * sin(angle) * cos(INCLINATION_RAD) -
		   EARTH_RADIUS_M * cos(LATITUDE_RAD) * sin(longitude);
	double z = pass->radius_m * sin(angle) * sin(INCLINATION_RAD) -
		   EARTH_RADIUS_M * sin(LATITUDE_RAD);

	return sqrt(x * x + y * y + z * z);
}

static double elevation_deg(const struct pass *pass, double time_s)
{
	double distance = distance_m(pass, time_s);
	double excess = pow(pass->radius_m, 2) - pow(EARTH_RADIUS_M, 2) - distance * distance;

	return asin(fmin(excess / (2 * EARTH_RADIUS_M * distance), 1)) * 180 / M_PI;
}

double pass_shift_hz(const struct pass *pass, double time_s)
{
	return PASS_BEACON_HZ * (distance_m(pass, time_s - 0.5) - distance_m(pass, time_s + 0.5)) /
	       LIGHT_M_S;
}

struct pass pass_random(struct rng *rng, double least_deg, double most_deg)
{
	struct pass pass;

	do {
		pass.radius_m = EARTH_RADIUS_M + rng_uniform(rng, 500e3, 1400e3);
		pass.node_rad = rng_uniform(rng, -0.5, 0.9);
		pass.tca_s = 0;
		for (int halvings = 0; halvings < 24; halvings++)
			pass.tca_s += ldexp(pass_shift_hz(&pass, pass.tca_s) > 0 ? 1024 : -1024,
					    -halvings);
		pass.elevation_deg = elevation_deg(&pass, pass.tca_s);
	} while (pass.elevation_deg < least_deg || pass.elevation_deg > most_deg);

	pass.rise_s = pass.set_s = pass.tca_s;
	while (elevation_deg(&pass, pass.rise_s) > 0)
		pass.rise_s -= 5;
	while (elevation_deg(&pass, pass.set_s) > 0)
		pass.set_s += 5;
	return pass;
}

struct readings pass_readings(const struct pass *pass, struct rng *rng, double interval_s,
			      double noise_hz)
{
	double first_s = pass->rise_s + rng_uniform(rng, 0, interval_s);
	struct readings readings = { 0 };

	for (int i = 0; first_s + i * interval_s < pass->set_s; i++) {
		double time_s = first_s + i * interval_s;

		readings_add(&readings, time_s,
			     PASS_BEACON_HZ + pass_shift_hz(pass, time_s) +
				     noise_hz * rng_gauss(rng));
	}
	return readings;
}

struct readings pass_tracked(const struct pass *pass, struct rng *rng, double from_s, double to_s,
			     double snr_db)
{
	const double amplitude = 0.01, center_hz = 12000, whistle_hz = 5000, dot_s = 0.1;
	const double block_s = (double)BLOCK / TRACKER_RATE_HZ;
	float sigma = noise_sigma(amplitude * amplitude / 2, snr_db, TRACKER_RATE_HZ);
	struct tracker *tracker = xcheck(tracker_create());
	struct readings readings = { 0 };
	double cycles = 0;
	bool keyed = true;

	for (long block = 0; block * block_s < to_s - from_s; block++) {
		double step = (center_hz + pass_shift_hz(pass, from_s + (block + 0.5) * block_s)) /
			      TRACKER_RATE_HZ;
		float samples[BLOCK];

		if (block % lround(dot_s / block_s) == 0)
			keyed = rng_below(rng, 2);
		for (int i = 0; i < BLOCK; i++) {
			cycles += step - (cycles >= 1);
			samples[i] =
				amplitude * (keyed * sinf(2 * M_PI * cycles) +
					     3 * sinf(2 * M_PI * whistle_hz * i / TRACKER_RATE_HZ));
		}
		noise_add(rng, samples, BLOCK, sigma);
		tracker_feed(tracker, samples, BLOCK);
	}
	tracker_finish(tracker, &readings);
	tracker_destroy(tracker);
	for (size_t i = 0; i < readings.count; i++)
		readings.item[i].time_s += from_s;
	return readings;
}
