// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A filter some 150 Hz wide, and behind it AFC with hindsight. For a tone that
 * may wander, that filter is a follower's, in a wider slice that keeps up with it.
 */
#include "modes/narrow/tuner.h"

#include <math.h>
#include <string.h>

#include "dsp/fir.h"

#define PASS_HZ 50
#define STOP_HZ 100

#define SLICE_PASS_HZ 350
#define SLICE_DECIMATION (TEXT_RATE_HZ / RIDGE_RATE_HZ)
#define SLICE_SLACK_HZ 30

#define FIXED_REACH_HZ 3 /* without AFC */
#define RECENTRE_HZ 6
#define LATELY FRAMES_IN(6)

_Static_assert(NARROW_FORESIGHT == LINE_DELAY, "foresight is what the tracker holds");

int tuner_init(struct tuner *tuner, const struct narrow_design *design)
{
	tuner->design = design;
	tuner->line_fft = fft_create_complex(LINE_BINS);
	tuner->ridge_fft = design->wanders ? fft_create_complex(RIDGE_BINS) : NULL;
	return tuner->line_fft && (tuner->ridge_fft || !design->wanders) ? 0 : -1;
}

void tuner_free(struct tuner *tuner)
{
	fft_destroy(tuner->line_fft);
	fft_destroy(tuner->ridge_fft);
}

static void set_centre(struct tuner *tuner, double hz)
{
	tuner->centre_hz = hz;
	tuner->turn = cexp(2 * M_PI * I * hz / RIDGE_RATE_HZ);
	tuner->oscillator /= cabs(tuner->oscillator);
}

void tuner_tune(struct tuner *tuner, double hz, bool afc)
{
	struct baseband_params narrow = { TEXT_RATE_HZ, hz, PASS_HZ, STOP_HZ, TICK_SAMPLES };
	struct baseband_params wide = { TEXT_RATE_HZ, hz, SLICE_PASS_HZ,
					RIDGE_RATE_HZ - SLICE_PASS_HZ, SLICE_DECIMATION };

	tuner->following = afc && tuner->design->wanders;
	tuner->waiting = false;
	tuner->oscillator = 1;
	set_centre(tuner, hz);
	baseband_init(&tuner->baseband, tuner->following ? &wide : &narrow);
	line_tracker_init(&tuner->tracker, tuner->line_fft, NARROW_RATE_HZ,
			  tuner->design->phase_keyed, afc ? TUNER_REACH_HZ : FIXED_REACH_HZ);
	memset(tuner->wholes, 0, sizeof(tuner->wholes));
	tuner->whole_place = tuner_delay(tuner) + 1 - TICK_SAMPLES / 2;
	if (!tuner->following)
		return;
	follower_init(&tuner->follower, tuner->ridge_fft, hz, (PASS_HZ + STOP_HZ) / 2.0);
	memset(tuner->moves_hz, 0, sizeof(tuner->moves_hz));
}

static void move_filter(struct tuner *tuner, double hz)
{
	set_centre(tuner, hz);
	baseband_tune(&tuner->baseband, hz);
}

static void feed_follower(struct tuner *tuner, const float *samples, size_t count)
{
	float complex slice[TICK_SAMPLES / SLICE_DECIMATION + 1];
	size_t made = baseband_run(&tuner->baseband, samples, count, slice);

	for (size_t i = 0; i < made; i++) {
		tuner->oscillator *= tuner->turn;
		follower_put(&tuner->follower, slice[i] * (float complex)tuner->oscillator);
	}
	if (fabs(follower_ahead_hz(&tuner->follower) - tuner->centre_hz) > SLICE_SLACK_HZ)
		move_filter(tuner, follower_ahead_hz(&tuner->follower));
}

static void measure_whole(struct tuner *tuner, const float *samples, size_t count)
{
	while (count) {
		size_t part = MIN(count, TICK_SAMPLES - tuner->whole_place % TICK_SAMPLES);

		tuner->wholes[tuner->whole_place / TICK_SAMPLES % TUNER_WHOLES] +=
			2 * fir_dot(samples, samples, part) / TICK_SAMPLES;
		tuner->whole_place += part;
		samples += part;
		count -= part;
	}
}

void tuner_put(struct tuner *tuner, const float *samples, size_t count)
{
	if (tuner->design->foresee)
		measure_whole(tuner, samples, count);
	if (tuner->following)
		feed_follower(tuner, samples, count);
	else
		tuner->waiting = baseband_run(&tuner->baseband, samples, count, &tuner->filtered);
}

bool tuner_take(struct tuner *tuner, float complex *tick)
{
	struct line_tracker *tracker = &tuner->tracker;

	if (tuner->following ? !follower_take(&tuner->follower, &tuner->filtered) : !tuner->waiting)
		return false;
	tuner->waiting = false;
	tuner->whole = tuner->wholes[tracker->count % TUNER_WHOLES];
	tuner->wholes[tracker->count % TUNER_WHOLES] = 0;
	tuner->moves_hz[tracker->count % ARRAY_SIZE(tuner->moves_hz)] =
		(float)tuner->follower.moved_hz;
	*tick = line_tracker_put(tracker, tuner->filtered);
	tuner->ahead = tuner->filtered * tracker->correction;

	/* Without a lock, the tracker will go to wherever the next mark is put. */
	tuner->follower.offset_hz = tracker->locked ? tracker->offset_hz : 0;
	return true;
}

size_t tuner_delay(const struct tuner *tuner)
{
	size_t filter = tuner->following ? FOLLOWER_DELAY * SLICE_DECIMATION : 0;

	return baseband_delay(&tuner->baseband) + filter + LINE_DELAY * TICK_SAMPLES;
}

void tuner_recentre(struct tuner *tuner)
{
	struct line_tracker *tracker = &tuner->tracker;
	double hz = tracker->offset_hz;

	if (!tracker->locked || fabs(hz) < RECENTRE_HZ)
		hz = 0;
	else
		line_tracker_retune(tracker, hz);
	if (tuner->following)
		follower_keep(&tuner->follower, hz);
	else if (hz)
		move_filter(tuner, tuner->centre_hz + hz);
}

bool tuner_has_tone(const struct tuner *tuner)
{
	const struct follower *follower = &tuner->follower;

	return tuner->following && follower->pursuit.last.power &&
	       follower->finder.frames - follower->pursuit.last.end < LATELY;
}

double tuner_hz(const struct tuner *tuner)
{
	const struct follower *follower = &tuner->follower;

	if (!tuner->following)
		return tuner->centre_hz + tuner->tracker.offset_hz;
	return follower->mixer_hz - follower->moved_hz + tuner->tracker.offset_hz +
	       tuner->moves_hz[tuner->tracker.count % ARRAY_SIZE(tuner->moves_hz)];
}
