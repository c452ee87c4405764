// SPDX-License-Identifier: GPL-2.0-or-later
/* A filter some 150 Hz wide, and behind it AFC with hindsight. */
#include "modes/narrow/tuner.h"

#include <math.h>

#define PASS_HZ 50
#define STOP_HZ 100

#define FIXED_REACH_HZ 3 /* without AFC */
#define RECENTRE_HZ 6

int tuner_init(struct tuner *tuner, const struct narrow_design *design)
{
	tuner->design = design;
	tuner->line_fft = fft_create_complex(LINE_BINS);
	return tuner->line_fft ? 0 : -1;
}

void tuner_free(struct tuner *tuner)
{
	fft_destroy(tuner->line_fft);
}

void tuner_tune(struct tuner *tuner, double hz, bool afc)
{
	struct baseband_params slice = { TEXT_RATE_HZ, hz, PASS_HZ, STOP_HZ, TICK_SAMPLES };

	baseband_init(&tuner->baseband, &slice);
	tuner->centre_hz = hz;
	tuner->waiting = false;
	line_tracker_init(&tuner->tracker, tuner->line_fft, NARROW_RATE_HZ,
			  tuner->design->phase_keyed, afc ? TUNER_REACH_HZ : FIXED_REACH_HZ);
}

void tuner_put(struct tuner *tuner, const float *samples, size_t count)
{
	tuner->waiting = baseband_run(&tuner->baseband, samples, count, &tuner->filtered);
}

bool tuner_take(struct tuner *tuner, float complex *tick)
{
	if (!tuner->waiting)
		return false;
	tuner->waiting = false;
	*tick = line_tracker_put(&tuner->tracker, tuner->filtered);
	return true;
}

size_t tuner_delay(const struct tuner *tuner)
{
	return baseband_delay(&tuner->baseband) + LINE_DELAY * TICK_SAMPLES;
}

void tuner_recentre(struct tuner *tuner)
{
	struct line_tracker *tracker = &tuner->tracker;

	if (!tracker->locked || fabs(tracker->offset_hz) < RECENTRE_HZ)
		return;
	tuner->centre_hz = tuner_hz(tuner);
	line_tracker_retune(tracker, tracker->offset_hz);
	baseband_tune(&tuner->baseband, tuner->centre_hz);
}

double tuner_hz(const struct tuner *tuner)
{
	return tuner->centre_hz + tuner->tracker.offset_hz;
}
