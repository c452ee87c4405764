// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * While the channel hears nothing, it is tried on each peak of the spectrum in
 * turn, and given the last seconds of audio again. So the reader itself tells
 * a signal from a carrier or another mode, and the time that this takes loses
 * no text.
 */
#include "modes/narrow/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/narrow/finder.h"

#define TRANSFORM_SIZE 4096
#define MEMORY_S 2.0
#define TONE_WIDTH_HZ 9
#define PSK_WIDTH_HZ 40

#define STEP (TEXT_RATE_HZ * 1) /* samples between trials */
#define HISTORY (16 * STEP)
#define HEAD_START (5 * STEP) /* that a new strongest peak has, to be recognised in */
#define SAME_SIGNAL_HZ 15
#define SPLATTER_HZ 300 /* within which a channel may be hearing only the skirt of a signal */

struct narrow_search {
	struct channel *channel;
	double width_hz;
	struct spectrum *spectrum;
	float history[HISTORY];
	uint64_t count;
	bool tuned;
	double strongest_hz;
	uint64_t strongest_since;
	size_t turn; /* the rank of the peak to try next */
};

struct narrow_search *narrow_search_create(struct channel *channel, bool phase_keyed)
{
	struct narrow_search *search = xcalloc(1, sizeof(*search));

	search->channel = channel;
	search->width_hz = phase_keyed ? PSK_WIDTH_HZ : TONE_WIDTH_HZ;
	search->spectrum = xcheck(spectrum_create(TRANSFORM_SIZE, TEXT_RATE_HZ, MEMORY_S));
	return search;
}

void narrow_search_destroy(struct narrow_search *search)
{
	if (!search)
		return;
	spectrum_destroy(search->spectrum);
	free(search);
}

static void replay(struct narrow_search *search, double hz)
{
	size_t kept = MIN(search->count, HISTORY), newer = search->count % HISTORY;

	channel_tune(search->channel, hz, search->count - kept);
	channel_receive(search->channel, search->history + newer, kept - newer);
	channel_receive(search->channel, search->history, newer);
	search->tuned = true;
}

static bool hearing(const struct narrow_search *search)
{
	return search->tuned && channel_reading(search->channel).signal;
}

static double distance_hz(const struct narrow_search *search, const struct finder_peak *peak)
{
	return search->tuned ? fabs(peak->hz - channel_hz(search->channel)) : INFINITY;
}

/* The peak that the channel is hearing, or else the next in turn. NULL to stay. */
static const struct finder_peak *choose(struct narrow_search *search,
					const struct finder_peak *peaks, size_t count)
{
	const struct finder_peak *nearest = peaks;

	if (!count)
		return NULL;
	if (fabs(peaks->hz - search->strongest_hz) > CHANNEL_REACH_HZ)
		search->strongest_since = search->count;
	search->strongest_hz = peaks->hz;

	if (!hearing(search)) {
		if (search->turn >= count || search->count - search->strongest_since < HEAD_START)
			search->turn = 0;
		return &peaks[search->turn++];
	}
	search->turn = 0;
	for (size_t i = 1; i < count; i++)
		if (distance_hz(search, &peaks[i]) < distance_hz(search, nearest))
			nearest = &peaks[i];
	return distance_hz(search, nearest) < SPLATTER_HZ ? nearest : NULL;
}

static void look_around(struct narrow_search *search)
{
	struct finder_peak peaks[FINDER_MAX_PEAKS];
	size_t count = finder_peaks(search->spectrum, search->width_hz, peaks);
	const struct finder_peak *peak = choose(search, peaks, count);

	if (peak &&
	    distance_hz(search, peak) > (hearing(search) ? CHANNEL_REACH_HZ : SAME_SIGNAL_HZ))
		replay(search, peak->hz);
}

void narrow_search_receive(struct narrow_search *search, const float *samples, size_t count)
{
	while (count) {
		size_t part = MIN(count, STEP - search->count % STEP);

		memcpy(search->history + search->count % HISTORY, samples, part * sizeof(*samples));
		spectrum_feed(search->spectrum, samples, part);
		if (search->tuned)
			channel_receive(search->channel, samples, part);
		search->count += part;
		samples += part;
		count -= part;
		if (search->count % STEP == 0)
			look_around(search);
	}
}

void narrow_search_flush(struct narrow_search *search, bool ended)
{
	struct finder_peak peaks[FINDER_MAX_PEAKS];
	size_t count = finder_peaks(search->spectrum, search->width_hz, peaks);

	search->turn = 0;
	look_around(search);
	if (search->tuned)
		channel_flush(search->channel, ended);

	/* The audio may have been too short for the other peaks to have their turn. */
	for (size_t i = 1; ended && i < count && !channel_has_printed(search->channel); i++) {
		replay(search, peaks[i].hz);
		channel_flush(search->channel, true);
	}
}
