// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A burst of packet may last for just two frames, so each frame is searched by
 * itself, coarsely, for stretches some kilohertz wide that stand above the rest.
 * A crowd of narrow signals or a voice looks the same there, but only FM has a
 * steady envelope.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/peaks.h"
#include "dsp/power.h"
#include "dsp/statistics.h"
#include "scan/humps.h"

#define CELL 256 /* bins: 750 Hz */
#define FLOOR_SHARE 0.2
#define OVER_FLOOR 2.0F
#define BELOW_TOP 0.02F
#define BRIDGED_CELLS 3 /* between the sidebands of a tone */
#define LEAST_SPREAD_HZ 650 /* root mean square; no SSB mode has so much */
#define WIDEST_BINS 16384
#define SLICE 256 /* samples of those: 5 ms */
#define SLICES (WIDEST_BINS / 2 / SLICE)
#define SHORTEST_BURST 4 /* slices */
#define BURST_DEPTH 0.3
#define MOST_UNREST 1.65 /* the fourth moment over the second squared; noise has 2, and FM 1 */
#define CENTRE_STEPS 64
#define CENTRE_ROUNDS 3
#define UNREST_MARGIN 0.25

struct search {
	const struct band *band;
	const float complex *frame;
	struct fft *fft;
	int cells;
	float *power; /* of each cell; 0 once it has been dealt with */
	float floor;
};

static int edge(const struct search *search, int top, int side)
{
	float level = fmaxf(OVER_FLOOR * search->floor, BELOW_TOP * search->power[top]);
	int last = top;

	for (int cell = top; cell >= 0 && cell < search->cells && abs(cell - last) <= BRIDGED_CELLS;
	     cell += side)
		last = search->power[cell] > level ? cell : last;
	return last;
}

/* In the middle of the frame, where the window hides least, and as far as a burst fills that. */
static double unrest(const struct search *search, size_t first, size_t count)
{
	double second[SLICES] = { 0 }, fourth[SLICES] = { 0 };
	double loudest = 0, all_second = 0, all_fourth = 0, filled = 0;

	memset(search->fft->bins, 0, WIDEST_BINS * sizeof(float complex));
	memcpy(search->fft->bins, search->frame + first,
	       MIN(count, WIDEST_BINS) * sizeof(float complex));
	fft_backward(search->fft);
	for (size_t slice = 0; slice < SLICES; slice++) {
		size_t at = WIDEST_BINS / 4 + slice * SLICE;
		double window = band_window(at + SLICE / 2, WIDEST_BINS);

		for (size_t i = at; i < at + SLICE; i++) {
			double power = power_of(search->fft->samples[i]) / (window * window);

			second[slice] += power;
			fourth[slice] += power * power;
		}
		loudest = MAX(loudest, second[slice]);
	}
	for (size_t slice = 0; slice < SLICES; slice++) {
		if (second[slice] < BURST_DEPTH * loudest)
			continue;
		all_second += second[slice];
		all_fourth += fourth[slice];
		filled++;
	}
	return filled >= SHORTEST_BURST ? all_fourth * filled * SLICE / (all_second * all_second) :
					  INFINITY;
}

/* Of a steady envelope with noise, at a ratio @snr of their powers. */
static double most_unrest(double snr)
{
	return fmin((snr * snr + 4 * snr + 2) / ((snr + 1) * (snr + 1)) + UNREST_MARGIN,
		    MOST_UNREST);
}

/* Takes the strongest stretch out of the search. Returns whether it is FM. */
static bool take_stretch(struct search *search, int top, struct hump *hump)
{
	int low = edge(search, top, -1), high = edge(search, top, 1);
	double sum = 0, moment = 0, spread = 0, middle;

	hump->rise = search->power[top] / search->floor;
	for (int cell = low; cell <= high; cell++) {
		double excess = fmaxf(search->power[cell] - search->floor, 0);

		sum += excess;
		moment += excess * cell;
		spread += excess * cell * cell;
		search->power[cell] = 0;
	}
	middle = moment / sum;
	hump->low_hz = band_hz(search->band, low * CELL);
	hump->high_hz = band_hz(search->band, (high + 1) * CELL);
	hump->peak_hz = band_hz(search->band, (middle + 0.5) * CELL);
	hump->power = 4 * sum;
	return (spread / sum - middle * middle) * pow(CELL * BAND_BIN_HZ, 2) >
		       LEAST_SPREAD_HZ * LEAST_SPREAD_HZ &&
	       unrest(search, (size_t)low * CELL, (size_t)(high + 1 - low) * CELL) <
		       most_unrest(sum / (search->floor * (high + 1 - low)));
}

static size_t search_frame(struct search *search, struct hump *humps, size_t count, size_t room)
{
	for (int cell = 0; cell < search->cells; cell++) {
		search->power[cell] = 0;
		for (int bin = cell * CELL; bin < (cell + 1) * CELL; bin++)
			search->power[cell] += power_of(search->frame[bin]);
	}
	search->floor = quantile(search->power, (size_t)search->cells, FLOOR_SHARE);
	while (count < room) {
		int top = peak_highest(search->power, 0, search->cells - 1);
		struct hump hump;
		size_t same = 0;

		if (!(search->power[top] > OVER_FLOOR * search->floor))
			break;
		if (!take_stretch(search, top, &hump))
			continue;
		while (same < count && fabs(humps[same].peak_hz - hump.peak_hz) > SAME_CHANNEL_HZ)
			same++;
		if (same == count || hump.power > humps[same].power)
			humps[same] = hump;
		count += same == count;
	}
	return count;
}

int humps_find_fm(const struct band *band, int64_t from, int64_t to, struct hump *humps,
		  size_t room)
{
	struct search search = { band, NULL, fft_create_complex(WIDEST_BINS),
				 (int)(band->bins / CELL),
				 malloc(band->bins / CELL * sizeof(float)) };
	int count = search.fft && search.power ? 0 : -1;

	for (int64_t number = MAX(from, band_start(band)) / BAND_HOP;
	     count >= 0 && number <= to / BAND_HOP; number++) {
		search.frame = band_frame(band, number);
		count = (int)search_frame(&search, humps, (size_t)count, room);
	}
	fft_destroy(search.fft);
	free(search.power);
	return count;
}

/* Noise draws the mean towards where it was sought, and so it is sought again from there. */
double humps_fm_centre(const struct band *band, int64_t at, double hz, double width_hz)
{
	int64_t number = (MAX(at, band_start(band)) + BAND_HOP / 2) / BAND_HOP;
	double step_hz = width_hz / CENTRE_STEPS;

	for (int round = 0; round < CENTRE_ROUNDS; round++) {
		double sum = 0, moment = 0;

		for (int i = 0; i < CENTRE_STEPS; i++) {
			double low_hz = hz - width_hz / 2 + i * step_hz;
			double power = band_frame_power(band, number, low_hz, low_hz + step_hz);

			sum += power;
			moment += power * (low_hz + step_hz / 2);
		}
		hz = sum > 0 ? moment / sum : hz;
	}
	return hz;
}
