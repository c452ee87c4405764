// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * While the channel hears nothing, it is tried on each peak of the spectrum in
 * turn, and given the last seconds of audio again. So the reader itself tells
 * a signal from a carrier or another mode, and the time that this takes loses
 * no text.
 *
 * A peak is the strongest band of its width in its neighbourhood, and stands
 * above the noise on both sides of it, so the edge of a filter is not one.
 */
#include "modes/narrow/search.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "scan/scanner.h"

#define TRANSFORM_SIZE 4096
#define BINS (TRANSFORM_SIZE / 2)
#define BIN_HZ ((double)TEXT_RATE_HZ / TRANSFORM_SIZE)
#define MEMORY_S 2.0
#define TONE_WIDTH_HZ 9
#define PSK_WIDTH_HZ 40

#define MAX_PEAKS 8
#define NEIGHBOURHOOD ((int)(45 / BIN_HZ))
#define NOISE_REACH_HZ 150
#define NOISE_SHARE 0.3
#define SUMMIT_OVER_FOOT 2
#define PEAK_OVER_NOISE 3
#define RANGE 1e-3 /* what is weaker than this beside the strongest may be its splatter */
#define SILENCE 1e-15

#define STEP (TEXT_RATE_HZ * 1) /* samples between trials */
#define HISTORY (16 * STEP)
#define HEAD_START (5 * STEP) /* that a new strongest peak has, to be recognised in */
#define SAME_SIGNAL_HZ 15
#define SPLATTER_HZ 300 /* within which a channel may be hearing only the skirt of a signal */

struct narrow_search {
	struct channel *channel;
	const struct text_tuning *tuning;
	double width_hz;
	struct scanner scanner;
	struct spectrum *spectrum;
	uint64_t surveyed; /* the place that the spectrum has reached */
	double peaks_hz[MAX_PEAKS]; /* the strongest first */
	size_t peaks;
	double strongest_hz;
	uint64_t strongest_since;
	size_t turn; /* the rank of the peak to try next */
};

static double power_if_clear(const void *context, const float *bands, int bin)
{
	const struct narrow_search *search = context;
	double hz = bin * BIN_HZ, below, above;

	if (bands[bin] <=
	    SUMMIT_OVER_FOOT * MIN(bands[bin - NEIGHBOURHOOD], bands[bin + NEIGHBOURHOOD]))
		return 0;
	below = spectrum_quantile(search->spectrum, hz - NOISE_REACH_HZ, hz, NOISE_SHARE);
	above = spectrum_quantile(search->spectrum, hz, hz + NOISE_REACH_HZ, NOISE_SHARE);
	if (bands[bin] <= PEAK_OVER_NOISE * MAX(below, above) * search->width_hz / BIN_HZ + SILENCE)
		return 0;
	return bands[bin];
}

static void find_peaks(struct narrow_search *search)
{
	const struct history *history = search->scanner.history;
	struct peak_search wanted = { (int)(LOWEST_TONE_HZ / BIN_HZ),
				      (int)(NARROW_HIGHEST_HZ / BIN_HZ) - 1, NEIGHBOURHOOD,
				      power_if_clear, search };
	const float *power = spectrum_power(search->spectrum);
	int reach = (int)(search->width_hz / 2 / BIN_HZ);
	struct peak peaks[MAX_PEAKS];
	float bands[BINS] = { 0 };

	spectrum_feed(search->spectrum, history_at(history, search->surveyed),
		      history->now - search->surveyed);
	for (int k = -reach; k <= reach; k++)
		for (int bin = reach; bin + reach < BINS; bin++)
			bands[bin] += power[bin + k];

	search->peaks = peaks_find(bands, &wanted, peaks, MAX_PEAKS);
	while (search->peaks && peaks[search->peaks - 1].score < RANGE * peaks[0].score)
		search->peaks--;
	for (size_t i = 0; i < search->peaks; i++)
		search->peaks_hz[i] =
			BIN_HZ * peak_centre(power, BINS, peaks[i].at,
					     round(0.75 * search->width_hz / BIN_HZ), 0);
}

static void replay(struct narrow_search *search, double hz)
{
	uint64_t now = search->scanner.history->now, from = now - MIN(now, HISTORY);

	channel_tune(search->channel, hz, from);
	scanner_replay(&search->scanner, from);
}

static bool hearing(const struct narrow_search *search)
{
	return search->scanner.listening && channel_reading(search->channel).signal;
}

static double distance_hz(const struct narrow_search *search, double hz)
{
	return search->scanner.listening ? fabs(hz - channel_hz(search->channel)) : INFINITY;
}

/* The peak that the channel is hearing, or else the next in turn. 0 to stay. */
static double choose_hz(struct narrow_search *search)
{
	double nearest_hz = search->peaks_hz[0];

	if (fabs(nearest_hz - search->strongest_hz) > CHANNEL_REACH_HZ)
		search->strongest_since = search->surveyed;
	search->strongest_hz = nearest_hz;

	if (!hearing(search)) {
		if (search->turn >= search->peaks ||
		    search->surveyed - search->strongest_since < HEAD_START)
			search->turn = 0;
		return search->peaks_hz[search->turn++];
	}
	search->turn = 0;
	for (size_t i = 1; i < search->peaks; i++)
		if (distance_hz(search, search->peaks_hz[i]) < distance_hz(search, nearest_hz))
			nearest_hz = search->peaks_hz[i];
	return distance_hz(search, nearest_hz) < SPLATTER_HZ ? nearest_hz : 0;
}

static void look_around(void *context)
{
	struct narrow_search *search = context;
	double hz;

	search->peaks = 0;
	if (search->tuning->search & SEARCH_CENTER)
		find_peaks(search);
	search->surveyed = search->scanner.history->now;
	hz = search->peaks ? choose_hz(search) : 0;
	if (hz && distance_hz(search, hz) > (hearing(search) ? CHANNEL_REACH_HZ : SAME_SIGNAL_HZ))
		replay(search, hz);
}

static void hear(void *context, const float *samples, size_t count)
{
	channel_receive(((struct narrow_search *)context)->channel, samples, count);
}

struct narrow_search *narrow_search_create(struct channel *channel, bool phase_keyed,
					   const struct text_tuning *tuning)
{
	struct narrow_search *search = malloc(sizeof(*search));

	if (!search)
		return NULL;
	*search = (struct narrow_search){
		.channel = channel,
		.tuning = tuning,
		.width_hz = phase_keyed ? PSK_WIDTH_HZ : TONE_WIDTH_HZ,
		.scanner = { history_create(HISTORY), STEP, look_around, hear, search,
			     .listening = !(tuning->search & SEARCH_CENTER) },
		.spectrum = spectrum_create(TRANSFORM_SIZE, TEXT_RATE_HZ, MEMORY_S),
	};
	if (search->scanner.history && search->spectrum)
		return search;
	narrow_search_destroy(search);
	return NULL;
}

void narrow_search_destroy(struct narrow_search *search)
{
	if (!search)
		return;
	spectrum_destroy(search->spectrum);
	free(search->scanner.history);
	free(search);
}

void narrow_search_tune(struct narrow_search *search, double hz)
{
	channel_tune(search->channel, hz, search->scanner.history->now);
	search->scanner.listening = true;
}

void narrow_search_receive(struct narrow_search *search, const float *samples, size_t count)
{
	scanner_receive(&search->scanner, samples, count);
}

void narrow_search_flush(struct narrow_search *search, bool ended)
{
	search->turn = 0;
	look_around(search);
	if (search->scanner.listening)
		channel_flush(search->channel, ended);

	/* The audio may have been too short for the other peaks to have their turn. */
	for (size_t i = 1; ended && i < search->peaks && !channel_has_printed(search->channel);
	     i++) {
		replay(search, search->peaks_hz[i]);
		channel_flush(search->channel, true);
	}
}
