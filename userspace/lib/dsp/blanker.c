// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The audio is judged by its peak in each 2 ms. The usual level is the highest
 * that has lately lasted, so clicks cannot raise it. A peak far above that is
 * static, unless it goes on, as a station does that has just come up, or is a
 * pure tone, as one bit is whose other tone has faded. Only the samples above
 * the usual level are zeroed, so a short click costs a fast signal no whole bit.
 *
 * With no look ahead, a station that comes up is like a click for its first
 * 8 ms. So then the samples are clipped, which leaves it readable.
 */
#include "dsp/blanker.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define BLOCK_S 0.002
#define AHEAD 12 /* blocks, as are the next three */
#define LASTING 6
#define PROMPT_LASTING 4
#define ROOM 64

#define MEMORY_S 0.7
#define PROMPT_MEMORY_S 3.0 /* from one burst of ARQ to the next */
#define LOUD 2.0f /* times the usual level: five deviations of noise */
#define SILENCE 1e-9f

#define TONE_RATE_HZ 12000 /* noise that is sampled faster is as smooth as a tone */
#define TONE_MISFIT 0.08f /* of its power; noise from 300 to 2700 Hz leaves 0.27 */

struct blanker {
	struct outlet outlet;
	bool prompt;
	size_t block; /* samples */
	size_t tone_step;
	float fading; /* of the usual level, in a block */
	float usual;

	size_t filled; /* samples */
	size_t given;
	size_t measured; /* blocks */
	float peaks[ROOM];
	float samples[];
};

struct blanker *blanker_create(double rate_hz, bool prompt, struct outlet outlet)
{
	size_t block = (size_t)(rate_hz * BLOCK_S);
	struct blanker *blanker = calloc(1, sizeof(*blanker) + ROOM * block * sizeof(float));

	if (blanker)
		*blanker =
			(struct blanker){ outlet, prompt, block,
					  MAX(lround(rate_hz / TONE_RATE_HZ), 1),
					  exp(-BLOCK_S / (prompt ? PROMPT_MEMORY_S : MEMORY_S)) };
	return blanker;
}

void blanker_destroy(struct blanker *blanker)
{
	free(blanker);
}

/* Sizes of floats compare as their bits do, and only that way is the loop vectorised. */
static float peak_of(const float *samples, size_t count)
{
	int32_t most = 0;
	float peak;

	for (size_t i = 0; i < count; i++) {
		int32_t bits;

		memcpy(&bits, samples + i, sizeof(bits));
		bits &= INT32_MAX;
		most = MAX(most, bits);
	}
	memcpy(&peak, &most, sizeof(peak));
	return peak;
}

static void learn(struct blanker *blanker, float level)
{
	blanker->usual = MAX(blanker->usual * blanker->fading, MAX(level, SILENCE));
}

static bool goes_on(const float *peaks)
{
	int loud = 0;

	for (int i = 1; i <= AHEAD; i++)
		loud += LOUD * peaks[i] > peaks[0];
	return 2 * loud >= AHEAD;
}

/* In a sine, each sample is the same multiple of the sum of its neighbours. */
static bool is_tone(const struct blanker *blanker, const float *samples, float peak)
{
	size_t step = blanker->tone_step, count = blanker->block;
	float power = 0, sides = 0, both = 0;

	while (LOUD * fabsf(*samples) < peak)
		samples++;
	if (LOUD * peak_of(samples + count / 2, count / 2) < peak)
		return false;
	for (size_t i = step; i < count + step; i++) {
		float sum = samples[i - step] + samples[i + step];

		power += samples[i] * samples[i];
		sides += sum * sum;
		both += sum * samples[i];
	}
	return sides - both * both / power < TONE_MISFIT * power;
}

static void judge(struct blanker *blanker, size_t number)
{
	float *samples = blanker->samples + number * blanker->block;
	const float *peaks = blanker->peaks + number;

	if (peaks[0] <= LOUD * MAX(blanker->usual, SILENCE) || goes_on(peaks)) {
		learn(blanker, MIN(peaks[0], MIN(peaks[LASTING / 2], peaks[LASTING])));
	} else if (is_tone(blanker, samples, peaks[0])) {
		learn(blanker, peaks[0]);
	} else {
		for (size_t i = 0; i < blanker->block; i++)
			samples[i] = fabsf(samples[i]) > blanker->usual ? 0 : samples[i];
	}
}

static void give(struct blanker *blanker, size_t until)
{
	size_t from = blanker->given;

	if (until <= from)
		return;
	blanker->given = until;
	outlet_put(&blanker->outlet, blanker->samples + from, until - from);
}

static void forget(struct blanker *blanker, size_t blocks)
{
	size_t count = blocks * blanker->block;

	blanker->filled -= count;
	blanker->given -= count;
	blanker->measured -= blocks;
	memmove(blanker->samples, blanker->samples + count, blanker->filled * sizeof(float));
	memmove(blanker->peaks, blanker->peaks + blocks, blanker->measured * sizeof(float));
}

static void blank(struct blanker *blanker)
{
	size_t ready;

	for (size_t at = blanker->measured * blanker->block; at + blanker->block <= blanker->filled;
	     at += blanker->block)
		blanker->peaks[blanker->measured++] =
			peak_of(blanker->samples + at, blanker->block);
	ready = blanker->measured - MIN(blanker->measured, AHEAD);
	for (size_t i = 0; i < ready; i++)
		judge(blanker, i);
	give(blanker, ready * blanker->block);
	forget(blanker, ready);
}

/* Here @peaks holds only the latest blocks, with the one that is arriving first. */
static void clip_part(struct blanker *blanker, float *samples, size_t count)
{
	float peak = peak_of(samples, count), most = LOUD * blanker->usual;

	blanker->peaks[0] = MAX(blanker->peaks[0], peak);
	for (size_t i = 0; peak > most && blanker->usual > SILENCE && i < count; i++)
		samples[i] = CLAMP(samples[i], -most, most);
}

static void end_block(struct blanker *blanker)
{
	float lasting = blanker->peaks[0];

	for (int i = PROMPT_LASTING - 1; i; i--) {
		lasting = MIN(lasting, blanker->peaks[i]);
		blanker->peaks[i] = blanker->peaks[i - 1];
	}
	blanker->peaks[0] = 0;
	learn(blanker, lasting);
}

static void clip(struct blanker *blanker)
{
	size_t block = blanker->block;

	for (size_t at = blanker->given, end = block; at < blanker->filled;
	     at = end, end += block) {
		clip_part(blanker, blanker->samples + at, MIN(end, blanker->filled) - at);
		if (end <= blanker->filled)
			end_block(blanker);
	}
	give(blanker, blanker->filled);
	blanker->given = blanker->filled %= block;
}

void blanker_put(struct blanker *blanker, const float *samples, size_t count)
{
	for (size_t done = 0, piece; done < count; done += piece) {
		piece = MIN(count - done, ROOM * blanker->block - blanker->filled);
		memcpy(blanker->samples + blanker->filled, samples + done, piece * sizeof(float));
		blanker->filled += piece;
		(blanker->prompt ? clip : blank)(blanker);
	}
}

void blanker_flush(struct blanker *blanker)
{
	give(blanker, blanker->filled);
}
