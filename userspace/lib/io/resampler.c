// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * libsoxr does the work. It filters in blocks and so holds back some tens of
 * milliseconds, which may be the end of a message. To catch up, the recent
 * input is converted again in one go, from a sample where the two clocks
 * coincide; the stream's own copy of that stretch is dropped when it comes.
 */
#include "io/resampler.h"

#include <soxr.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "scan/history.h"

#define CHUNK 4096
#define EDGE_SAMPLES 8 /* at the slower rate: these still depend on input to come */
#define HISTORY_S 2 /* the clocks coincide at least once a second */

struct resampler {
	unsigned int in_hz;
	unsigned int out_hz;
	soxr_t soxr; /* NULL if the rates are equal */
	soxr_quality_spec_t quality;

	struct history *history; /* NULL unless it may have to catch up */
	uint64_t taken;
	uint64_t streamed; /* samples from soxr */
	uint64_t made; /* more than that, after catching up */

	float *out;
	size_t out_start;
	size_t out_end;
	size_t out_size;
	bool starved;
};

struct resampler *resampler_create(unsigned int in_hz, unsigned int out_hz)
{
	struct resampler *resampler = calloc(1, sizeof(*resampler));
	soxr_runtime_spec_t runtime = soxr_runtime_spec(1);

	if (!resampler)
		return NULL;
	resampler->in_hz = in_hz;
	resampler->out_hz = out_hz;
	if (in_hz == out_hz)
		return resampler;

	runtime.log2_min_dft_size = 8; /* the smallest blocks, for the least delay */
	resampler->quality = soxr_quality_spec(SOXR_MQ, 0);
	resampler->soxr = soxr_create(in_hz, out_hz, 1, NULL, NULL, &resampler->quality, &runtime);
	if (resampler->soxr)
		return resampler;
	resampler_destroy(resampler);
	return NULL;
}

struct resampler *resampler_create_pausing(unsigned int in_hz, unsigned int out_hz)
{
	struct resampler *resampler = resampler_create(in_hz, out_hz);

	if (!resampler || !resampler->soxr)
		return resampler;
	resampler->history = history_create(HISTORY_S * in_hz);
	if (resampler->history)
		return resampler;
	resampler_destroy(resampler);
	return NULL;
}

void resampler_destroy(struct resampler *resampler)
{
	if (!resampler)
		return;
	soxr_delete(resampler->soxr);
	free(resampler->history);
	free(resampler->out);
	free(resampler);
}

/* @samples begin at output number @first; those already made are dropped. */
static void emit(struct resampler *resampler, uint64_t first, const float *samples, size_t count)
{
	size_t known = (size_t)(resampler->made - first), waiting = resampler_waiting(resampler);

	if (known >= count)
		return;
	count -= known;
	resampler->made += count;

	if (resampler->out_end + count > resampler->out_size) {
		size_t size = MAX(resampler->out_size, 2 * (waiting + count));
		float *out = reallocarray(resampler->out, size, sizeof(float));

		resampler->starved |= !out;
		if (!out)
			return;
		resampler->out = out;
		resampler->out_size = size;
		memmove(resampler->out, resampler->out + resampler->out_start,
			waiting * sizeof(float));
		resampler->out_start = 0;
		resampler->out_end = waiting;
	}
	memcpy(resampler->out + resampler->out_end, samples + known, count * sizeof(float));
	resampler->out_end += count;
}

/* NULL @samples end the stream. */
static void convert(struct resampler *resampler, const float *samples, size_t count)
{
	size_t used, made;
	float out[CHUNK];

	do {
		soxr_process(resampler->soxr, samples, count, &used, out, CHUNK, &made);
		emit(resampler, resampler->streamed, out, made);
		resampler->streamed += made;
		if (samples)
			samples += used;
		count -= used;
	} while (count || made == CHUNK);
}

void resampler_write(struct resampler *resampler, const float *samples, size_t count)
{
	if (!resampler->soxr) {
		emit(resampler, resampler->made, samples, count);
	} else if (count) {
		if (resampler->history)
			history_add(resampler->history, samples, count);
		convert(resampler, samples, count);
	}
	resampler->taken += count;
}

void resampler_finish(struct resampler *resampler)
{
	if (resampler->soxr)
		convert(resampler, NULL, 0);
}

void resampler_catch_up(struct resampler *resampler)
{
	uint64_t second = MAX(resampler->taken / resampler->in_hz, 1) - 1;
	uint64_t start = second * resampler->in_hz, first = second * resampler->out_hz;
	size_t room = HISTORY_S * resampler->out_hz, made = 0;
	size_t edge = EDGE_SAMPLES * resampler->out_hz / MIN(resampler->in_hz, resampler->out_hz);
	soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
	float *out =
		resampler->history && resampler->made >= first ? calloc(room, sizeof(float)) : NULL;

	if (!out)
		return; /* the stream's own copy is still to come */
	soxr_oneshot(resampler->in_hz, resampler->out_hz, 1, history_at(resampler->history, start),
		     resampler->taken - start, NULL, out, room, &made, NULL, &resampler->quality,
		     &runtime);
	emit(resampler, first, out, made - MIN(made, edge));
	free(out);
}

bool resampler_starved(const struct resampler *resampler)
{
	return resampler->starved;
}

size_t resampler_waiting(const struct resampler *resampler)
{
	return resampler->out_end - resampler->out_start;
}

size_t resampler_read(struct resampler *resampler, float *samples, size_t max)
{
	size_t count = MIN(max, resampler_waiting(resampler));

	if (count)
		memcpy(samples, resampler->out + resampler->out_start, count * sizeof(float));
	resampler->out_start += count;
	return count;
}

double resampler_backlog(const struct resampler *resampler)
{
	return (double)resampler->taken * resampler->out_hz / resampler->in_hz -
	       (double)(resampler->made - resampler_waiting(resampler));
}
