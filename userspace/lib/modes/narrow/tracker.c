// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A keyed tone has a line at its carrier, and the square of BPSK has one at
 * twice its carrier. Spectra of the last second are each scaled to a mean of
 * one before they are averaged, so a strong station does not linger over the
 * weak one that answers it. Between signals the offset stays where it was.
 */
#include "modes/narrow/tracker.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/narrow/design.h"

#define HOP 32 /* ticks */
#define WEIGHT 0.15F /* of each new spectrum */
#define LINE_OVER_MEAN 7
#define RADIANS_PER_HZ (2 * M_PI / NARROW_RATE_HZ)

struct tracker_transform {
	float taper[TRACKER_WINDOW];
	float complex *bins;
	fftwf_plan plan;
};

struct tracker_transform *tracker_transform_create(void)
{
	struct tracker_transform *transform = xcalloc(1, sizeof(*transform));

	for (int i = 0; i < TRACKER_WINDOW; i++)
		transform->taper[i] = sinf(M_PI * (i + 0.5) / TRACKER_WINDOW);
	transform->bins = xcheck(fftwf_alloc_complex(TRACKER_BINS));
	transform->plan = xcheck(fftwf_plan_dft_1d(TRACKER_BINS, transform->bins, transform->bins,
						   FFTW_FORWARD, FFTW_ESTIMATE));
	return transform;
}

void tracker_transform_destroy(struct tracker_transform *transform)
{
	fftwf_destroy_plan(transform->plan);
	fftwf_free(transform->bins);
	free(transform);
}

static double bin_hz(const struct tracker *tracker)
{
	return (double)NARROW_RATE_HZ / TRACKER_BINS / (tracker->phase_keyed ? 2 : 1);
}

static float power_at(const struct tracker *tracker, int bin)
{
	return tracker->power[(unsigned int)bin % TRACKER_BINS];
}

/* False if there is only silence. */
static bool average_spectrum(struct tracker *tracker)
{
	float complex *bins = tracker->transform->bins;
	float energy = 0;

	memset(bins, 0, TRACKER_BINS * sizeof(*bins));
	for (unsigned int i = 0; i < TRACKER_WINDOW; i++) {
		float complex z = tracker->window[(tracker->count + i) % TRACKER_WINDOW];

		bins[i] = (tracker->phase_keyed ? z * z : z) * tracker->transform->taper[i];
		energy += power_of(bins[i]);
	}
	if (!isnormal(energy))
		return false;

	fftwf_execute(tracker->transform->plan);
	for (int i = 0; i < TRACKER_BINS; i++)
		tracker->power[i] += WEIGHT * (power_of(bins[i]) / energy - tracker->power[i]);
	return true;
}

static void find_line(struct tracker *tracker)
{
	int reach = (int)(tracker->reach_hz / bin_hz(tracker)), best = 0;
	float below, peak, above;

	for (int bin = -reach; bin <= reach; bin++)
		if (power_at(tracker, bin) > power_at(tracker, best))
			best = bin;
	below = power_at(tracker, best - 1);
	peak = power_at(tracker, best);
	above = power_at(tracker, best + 1);

	tracker->locked = peak > LINE_OVER_MEAN && peak > below && peak > above;
	if (tracker->locked)
		tracker->offset_hz = (best + (above - below) / (2 * (2 * peak - above - below))) *
				     bin_hz(tracker);
}

float complex tracker_put(struct tracker *tracker, float complex sample)
{
	tracker->window[tracker->count++ % TRACKER_WINDOW] = sample;
	if (tracker->count % HOP == 0 && average_spectrum(tracker))
		find_line(tracker);
	tracker->phase = remainder(tracker->phase + tracker->offset_hz * RADIANS_PER_HZ, 2 * M_PI);
	return tracker->window[(tracker->count - 1 - TRACKER_DELAY) % TRACKER_WINDOW] *
	       cexpf(-I * (float)tracker->phase);
}

void tracker_retune(struct tracker *tracker, double hz)
{
	int shift = (int)lround(hz / bin_hz(tracker));
	float power[TRACKER_BINS];

	for (unsigned int age = 0; age < TRACKER_WINDOW; age++)
		tracker->window[(tracker->count - 1 - age) % TRACKER_WINDOW] *=
			cexpf(I * (float)(hz * RADIANS_PER_HZ * age));
	for (int bin = 0; bin < TRACKER_BINS; bin++)
		power[bin] = power_at(tracker, bin + shift);
	memcpy(tracker->power, power, sizeof(power));
	tracker->phase += hz * RADIANS_PER_HZ * TRACKER_DELAY;
	tracker->offset_hz -= hz;
}
