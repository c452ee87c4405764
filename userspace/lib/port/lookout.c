// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/lookout.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/thread.h"
#include "base/util.h"
#include "modes/auto/likeness.h"
#include "modes/auto/recognise.h"
#include "port/stream.h"

#define LOOK_EVERY_S 2.0
#define USUAL_CPU_SHARE 0.1
#define SLOWEST_LOOK_S 10.0
#define OUTRUN_S 4.0 /* of audio since a look began */
#define FAST_SPEED 2 /* times real time, which no radio reaches */

struct look {
	pthread_t thread;
	bool begun; /* and not yet collected */
	bool joinable;
	int64_t began_ms;
	atomic_bool ended;

	/* The thread's, until then. */
	uint64_t until;
	size_t size;
	float samples[CLIP_LONGEST_S * CLIP_RATE_HZ];
	struct verdict signals[LOOKOUT_SIGNALS];
	int count;
	double cpu_s;
};

struct lookout *lookout_create(void)
{
	struct lookout *lookout = calloc(1, sizeof(*lookout));

	if (!lookout)
		return NULL;
	lookout->history = history_create(LOOKOUT_SAMPLES(LOOKOUT_HISTORY_S));
	lookout->spectrum = tuning_spectrum_create(CLIP_RATE_HZ);
	lookout->next_look = LOOKOUT_SAMPLES(LOOK_EVERY_S);
	lookout->cpu_share = USUAL_CPU_SHARE;
	lookout->look = calloc(1, sizeof(*lookout->look));
	if (lookout->history && lookout->spectrum && lookout->look)
		return lookout;
	lookout_destroy(lookout);
	return NULL;
}

void lookout_destroy(struct lookout *lookout)
{
	if (!lookout)
		return;
	if (lookout->look)
		lookout_wait(lookout);
	free(lookout->look);
	free(lookout->history);
	spectrum_destroy(lookout->spectrum);
	free(lookout);
}

bool lookout_hear(struct lookout *lookout, const struct block *block)
{
	static const float silence[FXB_MAX_AUDIO];
	struct history *history = lookout->history;
	bool keyed = block->flags & FXB_AUDIO_KEYED;

	for (size_t done = 0, piece; done < block->count; done += piece) {
		piece = MIN(block->count - done, ARRAY_SIZE(silence));
		history_add(history, keyed ? silence : block->samples + done, piece);
	}
	if (!keyed)
		spectrum_feed(lookout->spectrum, block->samples, block->count);
	if (block->flags & STREAM_GAP)
		lookout->unbroken_from = history->now;
	if (history->now - lookout->looked > LOOKOUT_SAMPLES(CLIP_LONGEST_S + SLOWEST_LOOK_S))
		lookout->count = 0;
	return !keyed && !lookout->look->begun && history->now >= lookout->next_look;
}

static double cpu_seconds(void)
{
	struct timespec used = { 0 };

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

static void *run_look(void *context)
{
	struct look *look = context;
	double began_s = cpu_seconds();

	look->count =
		recognise(look->samples, look->size, CLIP_RATE_HZ, look->signals, LOOKOUT_SIGNALS);
	for (int i = 0; i < look->count; i++)
		look->signals[i].setup = setup_for_operator(&look->signals[i].setup);
	look->cpu_s = cpu_seconds() - began_s;
	look->ended = true;
	return NULL;
}

void lookout_begin(struct lookout *lookout)
{
	const struct history *history = lookout->history;
	struct look *look = lookout->look;

	if (look->begun)
		return;
	look->begun = true;
	look->ended = false;
	look->began_ms = monotonic_ms();
	look->until = history->now;
	look->size = MIN(history->now - history->first, ARRAY_SIZE(look->samples));
	memcpy(look->samples, history_at(history, history->now - look->size),
	       look->size * sizeof(float));
	look->joinable = !thread_start(&look->thread, run_look, look);
	if (!look->joinable)
		run_look(look);
}

void lookout_wait(struct lookout *lookout)
{
	struct look *look = lookout->look;

	if (!look->joinable)
		return;
	pthread_join(look->thread, NULL);
	look->joinable = false;
}

void lookout_keep_up(struct lookout *lookout)
{
	double audio_s = (double)(lookout->history->now - lookout->look->until) / CLIP_RATE_HZ;

	if (lookout->look->joinable && audio_s >= OUTRUN_S &&
	    1000 * audio_s > (double)(FAST_SPEED * (monotonic_ms() - lookout->look->began_ms)))
		lookout_wait(lookout);
}

int lookout_collect(struct lookout *lookout)
{
	struct look *look = lookout->look;

	if (!look->begun || !look->ended)
		return 0;
	lookout_wait(lookout);
	look->begun = false;

	lookout->count = (size_t)MAX(look->count, 0);
	memcpy(lookout->signals, look->signals, sizeof(look->signals));
	lookout->looked = look->until;
	lookout->next_look = look->until + LOOKOUT_SAMPLES(CLAMP(look->cpu_s / lookout->cpu_share,
								 LOOK_EVERY_S, SLOWEST_LOOK_S));
	return look->count < 0 ? -1 : 1;
}

int lookout_look(struct lookout *lookout)
{
	while (lookout->looked != lookout->history->now) {
		lookout_begin(lookout);
		lookout_wait(lookout);
		if (lookout_collect(lookout) < 0)
			return -1;
	}
	return 0;
}

bool lookout_confirms(const struct lookout *lookout, const struct tuning_target *target,
		      double error_hz)
{
	double low_hz = fmin(target->mark_hz, target->space_hz) + error_hz;
	double high_hz = fmax(target->mark_hz, target->space_hz) + error_hz;

	for (size_t i = 0; i < lookout->count; i++) {
		struct tuning_target tones = setup_aim(&lookout->signals[i].setup);

		if (fabs(fmin(tones.mark_hz, tones.space_hz) - low_hz) < tones.width_hz / 2 &&
		    fabs(fmax(tones.mark_hz, tones.space_hz) - high_hz) < tones.width_hz / 2)
			return true;
	}
	return false;
}
