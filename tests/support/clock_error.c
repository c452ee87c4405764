// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Windowed-sinc interpolation from a table, flat to a third of the sample rate.
 * libsoxr would hold back whole blocks, which a simulated ARQ link cannot bear.
 */
#include "support/clock_error.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "program/alloc.h"

#define TAPS (2 * CLOCK_ERROR_LATENCY)
#define PHASES 1024

struct clock_error {
	double step; /* input samples for each one out */
	float kernel[PHASES + 1][TAPS];

	float history[2 * TAPS]; /* held twice, so that TAPS are always in a row */
	unsigned int oldest;
	double phase;
};

static double windowed_sinc(double x)
{
	double angle = M_PI * x / CLOCK_ERROR_LATENCY;
	double blackman = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);

	return x == 0 ? 1 : blackman * sin(M_PI * x) / (M_PI * x);
}

struct clock_error *clock_error_create(double ppm)
{
	struct clock_error *clock = xcalloc(1, sizeof(*clock));

	clock->step = 1 / (1 + CLAMP(ppm, -CLOCK_ERROR_MAX_PPM, CLOCK_ERROR_MAX_PPM) * 1e-6);
	for (int phase = 0; phase <= PHASES; phase++) {
		double centre = CLOCK_ERROR_LATENCY - 1 + (double)phase / PHASES;

		for (int i = 0; i < TAPS; i++)
			clock->kernel[phase][i] = windowed_sinc(i - centre);
	}
	return clock;
}

void clock_error_destroy(struct clock_error *clock)
{
	free(clock);
}

static float interpolate(const struct clock_error *clock)
{
	const float *kernel = clock->kernel[(int)(clock->phase * PHASES + 0.5)];
	const float *history = clock->history + clock->oldest;
	float sum = 0;

	for (int i = 0; i < TAPS; i++)
		sum += kernel[i] * history[i];
	return sum;
}

size_t clock_error_apply(struct clock_error *clock, const float *in, size_t count, float *out)
{
	size_t made = 0;

	for (size_t i = 0; i < count; i++) {
		clock->history[clock->oldest] = in[i];
		clock->history[clock->oldest + TAPS] = in[i];
		clock->oldest = (clock->oldest + 1) % TAPS;
		while (clock->phase < 1) {
			out[made++] = interpolate(clock);
			clock->phase += clock->step;
		}
		clock->phase -= 1;
	}
	return made;
}
