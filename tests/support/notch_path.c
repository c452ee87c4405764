// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/notch_path.h"

#include <math.h>

struct notch_path notch_path_of(double weak_hz, double strong_hz, double down_db)
{
	size_t delay = (size_t)(TEXT_RATE_HZ / fabs(weak_hz - strong_hz) / 2);
	double weak = pow(10, -down_db / 20), echo = (1 - weak) / 2;
	double step = 2 * M_PI * weak_hz / TEXT_RATE_HZ, phase = step * (double)delay;

	return (struct notch_path){ delay,
				    { 1 - echo, -echo * sin(phase + step) / sin(step),
				      echo * sin(phase) / sin(step) } };
}

void notch_path_pass(const struct notch_path *path, struct sound *sound)
{
	float *samples = sound->samples;

	for (size_t i = sound->count; i--;) {
		samples[i] *= path->taps[0];
		if (i > path->delay)
			samples[i] += path->taps[1] * samples[i - path->delay] +
				      path->taps[2] * samples[i - path->delay - 1];
	}
}
