// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A keyed tone has a line at its carrier, and the square of BPSK has one at
 * twice its carrier. Spectra of the last window are each scaled to a mean of
 * one before they are averaged, so a strong station does not linger over the
 * weak one that answers it. Between signals the offset stays where it was.
 */
#include "dsp/line_tracker.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/power.h"

#define HOP 32 /* samples */
#define WEIGHT 0.15F /* of each new spectrum */
#define LINE_OVER_MEAN 7
#define LAST_BIN (LINE_BINS / 2 - 2)
#define SIDEBAND_REACH 0.55 /* of the reach, which is about the baud rate */

void line_tracker_init(struct line_tracker *tracker, const struct fft *fft, double rate_hz,
		       bool phase_keyed, double reach_hz)
{
	*tracker = (struct line_tracker){ fft, rate_hz, phase_keyed, reach_hz };
	for (int i = 0; i < LINE_WINDOW; i++)
		tracker->taper[i] = sinf(M_PI * (i + 0.5) / LINE_WINDOW);
}

static double bin_hz(const struct line_tracker *tracker)
{
	return tracker->rate_hz / LINE_BINS / (tracker->phase_keyed ? 2 : 1);
}

/* False if there is only silence. */
static bool average_spectrum(struct line_tracker *tracker)
{
	const struct fft *fft = tracker->fft;
	float energy = 0;

	for (unsigned int i = 0; i < LINE_WINDOW; i++) {
		float complex z = tracker->window[(tracker->count + i) % LINE_WINDOW];

		fft->samples[i] = (tracker->phase_keyed ? z * z : z) * tracker->taper[i];
		energy += power_of(fft->samples[i]);
	}
	if (!isnormal(energy))
		return false;

	fft_forward(fft);
	for (int i = 0; i < LINE_BINS; i++)
		tracker->power[i] += WEIGHT * (power_of(fft->bins[i ^ LINE_BINS / 2]) / energy -
					       tracker->power[i]);
	return true;
}

/* The square of BPSK has weaker lines to either side, and those alone may be within reach. */
static int strongest_bin(const struct line_tracker *tracker, const float *power)
{
	int reach = MIN((int)(tracker->reach_hz / bin_hz(tracker)), LAST_BIN);
	int best = peak_highest(power, -reach, reach), beside = (int)(SIDEBAND_REACH * reach);

	if (!tracker->phase_keyed || power[best] <= LINE_OVER_MEAN)
		return best;
	return peak_highest(power, MAX(best - beside, -LAST_BIN), MIN(best + beside, LAST_BIN));
}

static void find_line(struct line_tracker *tracker)
{
	const float *power = tracker->power + LINE_BINS / 2;
	int best = strongest_bin(tracker, power);
	float below = power[best - 1], peak = power[best], above = power[best + 1];

	tracker->locked = peak > LINE_OVER_MEAN && peak > below && peak > above;
	if (tracker->locked)
		tracker->offset_hz = (best + peak_offset(below, peak, above)) * bin_hz(tracker);
}

float complex line_tracker_put(struct line_tracker *tracker, float complex sample)
{
	tracker->window[tracker->count++ % LINE_WINDOW] = sample;
	if (tracker->count % HOP == 0 && average_spectrum(tracker))
		find_line(tracker);
	tracker->phase = remainder(tracker->phase + tracker->offset_hz / tracker->rate_hz, 1);
	tracker->correction = cexpf(-I * (float)(2 * M_PI * tracker->phase));
	return tracker->window[(tracker->count - 1 - LINE_DELAY) % LINE_WINDOW] *
	       tracker->correction;
}

void line_tracker_retune(struct line_tracker *tracker, double hz)
{
	int shift = (int)lround(hz / bin_hz(tracker));
	float power[LINE_BINS];

	for (unsigned int age = 0; age < LINE_WINDOW; age++)
		tracker->window[(tracker->count - 1 - age) % LINE_WINDOW] *=
			cexpf(I * (float)(2 * M_PI * hz / tracker->rate_hz * age));
	for (int bin = 0; bin < LINE_BINS; bin++)
		power[bin] = tracker->power[(unsigned int)(bin + shift) % LINE_BINS];
	memcpy(tracker->power, power, sizeof(power));
	tracker->phase += hz / tracker->rate_hz * LINE_DELAY;
	tracker->offset_hz -= hz;
}
