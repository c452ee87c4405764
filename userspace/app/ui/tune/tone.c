// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/tune/tone.h"

#include <math.h>

#include "base/util.h"

#define RAMP_SAMPLES (0.005 * TEXT_RATE_HZ) /* against key clicks */

void tone_start(struct tone *tone, double first_hz, double second_hz, double baud, double seconds)
{
	tone->hz[0] = first_hz;
	tone->hz[1] = second_hz;
	tone->baud = baud;

	/* Changing the signal does not put off its end. */
	if (tone->steady.sending)
		return;
	tone->steady.sending = true;
	tone->length = (uint64_t)(seconds * TEXT_RATE_HZ);
	tone->done = 0;
}

double tone_seconds_left(const struct tone *tone)
{
	return tone->steady.sending ? (double)(tone->length - tone->done) / TEXT_RATE_HZ : 0;
}

static size_t render(void *context, float *samples, size_t room, uint64_t at)
{
	struct tone *tone = context;
	size_t count = MIN(room, tone->length - tone->done);

	(void)at;
	for (size_t i = 0; i < count; i++, tone->done++) {
		double edge = fmin(MIN(tone->done, tone->length - tone->done) / RAMP_SAMPLES, 1);
		uint64_t bit = (uint64_t)(tone->done * tone->baud / TEXT_RATE_HZ);

		samples[i] = (0.5 - 0.5 * cos(M_PI * edge)) * sin(2 * M_PI * tone->phase);
		tone->phase = fmod(tone->phase + tone->hz[bit % 2] / TEXT_RATE_HZ, 1);
	}
	return count;
}

bool tone_transmit(void *context, struct text_burst *burst)
{
	struct tone *tone = context;

	return steady_transmit(&tone->steady, burst, render, tone);
}
