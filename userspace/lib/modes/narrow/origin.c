// SPDX-License-Identifier: GPL-2.0-or-later
/* A tuner's follower is given the audio backwards. No tick is taken, which saves most of the work. */
#include "modes/narrow/origin.h"

#include <stdlib.h>

#include "modes/narrow/tuner.h"

#define FRAME_SAMPLES (TEXT_RATE_HZ / RIDGE_RATE_HZ * RIDGE_HOP)
#define LONGEST_PAUSE FRAMES_IN(4)
#define LEAD FRAMES_IN(1)

static void run_backwards(struct tuner *tuner, const float *samples, size_t count)
{
	const struct follower *follower = &tuner->follower;
	const struct ridge *last = &follower->pursuit.last;
	int64_t frames = (int64_t)(count / FRAME_SAMPLES) + PURSUIT_LOOKAHEAD;

	while (follower->finder.frames < frames &&
	       !(last->power && follower->finder.frames - last->end > LONGEST_PAUSE)) {
		float block[TICK_SAMPLES] = { 0 };

		for (size_t i = 0; i < TICK_SAMPLES && count; i++)
			block[i] = samples[--count];
		tuner_put(tuner, block, TICK_SAMPLES);
	}
}

int origin_find(const struct narrow_design *design, const float *samples, size_t count, double hz,
		struct origin *origin)
{
	struct tuner *tuner;
	int result;

	*origin = (struct origin){ hz };
	if (!design->wanders)
		return 0;
	tuner = calloc(1, sizeof(*tuner));
	if (!tuner)
		return -1;
	result = tuner_init(tuner, design);
	if (!result) {
		const struct ridge *first = &tuner->follower.pursuit.last;

		tuner_tune(tuner, hz, true);
		run_backwards(tuner, samples, count);
		if (first->power && fabs(first->hz - hz) > TUNER_REACH_HZ / 2.0)
			*origin = (struct origin){ first->hz,
						   count - MIN(count, (size_t)(first->end + LEAD) *
									      FRAME_SAMPLES) };
	}
	tuner_free(tuner);
	free(tuner);
	return result;
}
