// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each half second gives a spectrum, and its few strongest tones are noted. At
 * the end, tones that stayed put through most of the recording are whistles of
 * the receiver's own. The strongest other tone of each spectrum is a reading,
 * if its neighbours in time bear it out.
 */
#include "modes/doppler/tracker.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/spectrum.h"

#define SIZE 4096
#define BINS (SIZE / 2)
#define BIN_HZ ((double)TRACKER_RATE_HZ / SIZE)
#define TRANSFORMS 12 /* in each spectrum, half overlapping */
#define MAX_SNAPSHOTS (MAX_PASS_S * TRACKER_RATE_HZ / (TRANSFORMS * SIZE / 2))
#define LOWEST_BIN 10 /* above mains hum */
#define TONES 4
#define TONE_BINS 8 /* to either side: a tone may sweep 100 Hz in one spectrum */
#define NOISE_HZ 400 /* to either side */
#define NOISE_SHARE 0.65 /* past the median, for the edge of a receiver's passband */
#define MIN_PROMINENCE 3.2
#define MIN_POWER 1e-12

#define WHISTLE_SHARE 0.5 /* of all spectra */
#define NEIGHBOURS 5 /* to either side */
#define MAX_SLOPE_HZ_S 400

struct snapshot {
	float hz[TONES]; /* the strongest first; 0 if there are no more */
};

struct tracker {
	struct spectrum *spectrum;
	size_t transforms;
	struct snapshot snapshots[MAX_SNAPSHOTS];
	size_t count;
	unsigned int heard[BINS + 1]; /* in how many snapshots */
};

struct tracker *tracker_create(void)
{
	struct tracker *tracker = calloc(1, sizeof(*tracker));

	if (!tracker)
		return NULL;
	tracker->spectrum = spectrum_create(SIZE, TRACKER_RATE_HZ, 0);
	if (tracker->spectrum)
		return tracker;
	free(tracker);
	return NULL;
}

void tracker_destroy(struct tracker *tracker)
{
	if (tracker)
		spectrum_destroy(tracker->spectrum);
	free(tracker);
}

static void take_snapshot(struct tracker *tracker, float *hz)
{
	static const struct peak_search search = { LOWEST_BIN, BINS - TONE_BINS - 1, TONE_BINS };
	const float *power = spectrum_power(tracker->spectrum);
	struct peak peaks[TONES];
	size_t count = peaks_find(power, &search, peaks, TONES);

	for (const struct peak *peak = peaks; peak < peaks + count; peak++) {
		double noise = spectrum_quantile(tracker->spectrum, peak->at * BIN_HZ - NOISE_HZ,
						 peak->at * BIN_HZ + NOISE_HZ, NOISE_SHARE);

		if (peak->score <= MIN_PROMINENCE * noise + MIN_POWER)
			continue;
		/* A sweeping tone has no sharp peak. */
		*hz = BIN_HZ * peak_centre(power, BINS, peak->at, TONE_BINS,
					   MAX(2 * noise, peak->score / 8));
		tracker->heard[lround(*hz++ / BIN_HZ)]++;
	}
}

void tracker_feed(struct tracker *tracker, const float *samples, size_t count)
{
	for (size_t done = 0; done < count && tracker->count < MAX_SNAPSHOTS; done += SIZE / 2) {
		tracker->transforms += spectrum_feed(tracker->spectrum, samples + done,
						     MIN(count - done, SIZE / 2));
		if (tracker->transforms < TRANSFORMS)
			continue;
		take_snapshot(tracker, tracker->snapshots[tracker->count++].hz);
		spectrum_reset(tracker->spectrum);
		tracker->transforms = 0;
	}
}

static bool is_whistle(const struct tracker *tracker, float hz)
{
	const unsigned int *heard = tracker->heard + lround(hz / BIN_HZ);

	return heard[-1] + heard[0] + heard[1] > WHISTLE_SHARE * tracker->count;
}

static bool is_borne_out(const struct readings *all, size_t index)
{
	const struct reading *own = &all->item[index];
	size_t first = index - MIN(index, NEIGHBOURS),
	       end = MIN(index + NEIGHBOURS + 1, all->count);
	size_t agreeing = 0;

	for (const struct reading *other = all->item + first; other < all->item + end; other++)
		agreeing += fabs(other->hz - own->hz) <=
			    MAX_SLOPE_HZ_S * MIN(fabs(other->time_s - own->time_s), 2);
	return 2 * agreeing > end - first;
}

void tracker_finish(const struct tracker *tracker, struct readings *readings)
{
	const double hop_s = SIZE / 2.0 / TRACKER_RATE_HZ;
	struct readings all = { 0 };

	for (size_t i = 0; i < tracker->count; i++) {
		const float *hz = tracker->snapshots[i].hz;
		int tone = 0;

		while (tone < TONES && hz[tone] && is_whistle(tracker, hz[tone]))
			tone++;
		if (tone < TONES && hz[tone])
			readings_add(&all, hop_s * (TRANSFORMS * i + (TRANSFORMS + 1) / 2.0),
				     hz[tone]);
	}
	for (size_t i = 0; i < all.count; i++)
		if (is_borne_out(&all, i))
			readings_add(readings, all.item[i].time_s, all.item[i].hz);
	readings->no_memory |= all.no_memory;
	free(all.item);
}
