// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An SDR may leave the carrier anywhere in its audio. A few short transforms
 * show a hump as wide as the signal. Each side of it is judged by its weakest
 * part, which a whistle cannot raise. The receiver is started there on the
 * recent past, and finds the carrier itself; with no hump it costs nothing.
 */
#include "modes/packet/rover.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/power.h"

#define TRANSFORMS 8 /* in a look */
#define BIN_HZ ((double)FXB_CLOCK_HZ / ROVER_TRANSFORM)
#define BINS (ROVER_TRANSFORM / 2)
#define CELL 4 /* bins; the hump has three */
#define FLANK 12 /* bins from its middle to the nearer of two cells beside it */
#define HUMP_OVER_FLANK 2.5f
#define SPURS 1e-5f /* of the strongest cell: below this lie the images that rounding makes */
#define LOWEST_BIN 4
#define HOME_EDGE_HZ 150 /* a hump so far within the first receiver's range may lie outside it */
#define SAME_SIGNAL_HZ 300 /* a receiver may settle half the baud rate from a carrier */
#define RETUNE_HZ 400
#define PATIENCE 15 /* looks */
#define HOME_PATIENCE 5 /* less than the history, for a signal that drifts out of range */

static void pass_on(void *context, const struct fxb_frame *heard)
{
	struct rover *rover = context;
	struct fxb_frame frame = *heard;

	frame.age += (uint32_t)rover->behind;
	frame.offset = (int16_t)(frame.offset + rover->tuned_hz - rover->config.carrier_hz);
	rover->deliver(rover->context, &frame);
}

int rover_init(struct rover *rover, const struct fxb_modem_config *config,
	       const struct fxb_receiver *home, fxb_frame_fn *deliver, void *context)
{
	rover->config = *config;
	rover->home = home;
	rover->deliver = deliver;
	rover->context = context;
	for (size_t i = 0; i < ROVER_TRANSFORM; i++)
		rover->window[i] = 1 - cosf((float)(2 * M_PI * i / ROVER_TRANSFORM));
	rover->fft = fft_create_real(ROVER_TRANSFORM);
	return rover->fft ? 0 : -1;
}

void rover_free(struct rover *rover)
{
	fft_destroy(rover->fft);
}

/* The power around each bin, since the last look. */
static void measure_cells(const struct rover *rover, float cells[BINS])
{
	const int16_t *audio = rover->history + (rover->position - ROVER_LOOK) % ROVER_HISTORY;
	float power[BINS] = { 0 };

	for (size_t n = 0; n < TRANSFORMS; n++, audio += ROVER_LOOK / TRANSFORMS) {
		for (size_t i = 0; i < ROVER_TRANSFORM; i++)
			rover->fft->real[i] = (float)audio[i] * rover->window[i];
		fft_forward(rover->fft);
		for (size_t i = 0; i < BINS; i++)
			power[i] += power_of(rover->fft->bins[i]);
	}
	for (int i = 0; i < BINS; i++) {
		cells[i] = 0;
		for (int k = i - CELL / 2; k < i + CELL / 2; k++)
			cells[i] += power[CLAMP(k, 2, BINS - 1)];
	}
}

/* 0 if it lies outside the audio. */
static float flank_at(const float *cells, int near, int far)
{
	return far < 0 || far >= BINS ? 0 : MIN(cells[near], cells[far]);
}

/* The middle of the strongest hump, or 0. It is clear of one at @beside_hz, unless that is 0. */
static int strongest_hump(const float *cells, int beside_hz)
{
	int best_hz = 0;
	float best = SPURS * cells[peak_highest(cells, 0, BINS - 1)];

	for (int i = LOWEST_BIN; i < BINS - CELL; i++) {
		int hz = (int)((i - 0.5) * BIN_HZ);
		float height = MIN(cells[i], MIN(cells[i - CELL], cells[i + CELL]));
		float below = flank_at(cells, i - FLANK, i - FLANK - CELL);
		float above = flank_at(cells, i + FLANK, i + FLANK + CELL);

		if (height > best && height > HUMP_OVER_FLANK * MAX(below, above) &&
		    (!beside_hz || abs(hz - beside_hz) > FXB_BPSK_BAUD)) {
			best = height;
			best_hz = hz;
		}
	}
	return best_hz;
}

/* One that the first receiver may miss. */
static int find_hump(const struct rover *rover)
{
	int home_hz = fxb_bpsk_middle_hz(rover->config.carrier_hz), hz;
	float cells[BINS];

	measure_cells(rover, cells);
	hz = strongest_hump(cells, 0);
	return abs(hz - home_hz) > FXB_BPSK_REACH_HZ - HOME_EDGE_HZ ? hz :
								      strongest_hump(cells, hz);
}

/* It has a carrier there, or has lately made out frames, even bad ones. */
static bool is_at_home(const struct rover *rover, int hz)
{
	return (rover->home_looks || fxb_receiver_carrier(rover->home)) &&
	       abs(rover->home->bpsk.tuner.carrier_hz - hz) < SAME_SIGNAL_HZ;
}

static void watch_home(struct rover *rover)
{
	uint32_t frames = rover->home->collector.delivered + fxb_receiver_bad_frames(rover->home);

	if (frames != rover->home_frames)
		rover->home_looks = HOME_PATIENCE;
	else if (rover->home_looks)
		rover->home_looks--;
	rover->home_frames = frames;
}

/* Beyond the first receiver's range, where this one's is centred on what it is given. */
static int tuning_for(const struct rover *rover, int hz)
{
	int home_hz = fxb_bpsk_middle_hz(rover->config.carrier_hz);

	return hz < home_hz ? MIN(hz, home_hz - FXB_BPSK_REACH_HZ - 1) :
			      MAX(hz, home_hz + FXB_BPSK_REACH_HZ + 1);
}

static void go_to(struct rover *rover, int hz)
{
	struct fxb_modem_config config = rover->config;

	rover->tuned_hz = hz;
	config.carrier_hz = (uint16_t)hz;
	fxb_receiver_init(&rover->receiver, &config, pass_on, rover);
	for (rover->behind = MIN(rover->position, ROVER_HISTORY); rover->behind;) {
		size_t at = (rover->position - rover->behind) % ROVER_HISTORY;

		rover->behind -= ROVER_LOOK;
		fxb_receiver_run(&rover->receiver, rover->history + at, ROVER_LOOK);
	}
}

/* Once out, it may well find the first receiver's signal, which is no reason to stay. */
static bool reads_another(const struct rover *rover)
{
	return fxb_receiver_reading(&rover->receiver) &&
	       !is_at_home(rover, rover->receiver.bpsk.tuner.carrier_hz);
}

/* The first receiver has until the next look to claim a hump. */
static void look(struct rover *rover)
{
	int hz = tuning_for(rover, rover->hump_hz);
	bool wanted = rover->hump_hz && !is_at_home(rover, rover->hump_hz);
	bool near = rover->looks_left && abs(hz - rover->tuned_hz) < RETUNE_HZ;
	bool busy = rover->looks_left && reads_another(rover);

	if (wanted && !near && !busy)
		go_to(rover, hz);
	if (wanted || busy)
		rover->looks_left = PATIENCE;
	else if (rover->looks_left)
		rover->looks_left--;
	rover->hump_hz = find_hump(rover);
	if (is_at_home(rover, rover->hump_hz))
		rover->hump_hz = 0;
}

size_t rover_room(const struct rover *rover)
{
	return ROVER_LOOK - rover->position % ROVER_LOOK;
}

void rover_run(struct rover *rover, const int16_t *in, size_t count)
{
	memcpy(rover->history + rover->position % ROVER_HISTORY, in, count * sizeof(*in));
	rover->position += count;
	if (rover->looks_left)
		fxb_receiver_run(&rover->receiver, in, count);
	if (rover->position % ROVER_LOOK)
		return;
	watch_home(rover);
	look(rover);
}
