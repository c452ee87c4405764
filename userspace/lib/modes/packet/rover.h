/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A second BPSK receiver, which goes to signals that lie outside the range of the first. */
#ifndef FXB_MODES_PACKET_ROVER_H
#define FXB_MODES_PACKET_ROVER_H

#include "core/modem/receiver.h"
#include "dsp/fft.h"

#define ROVER_HIGHEST_HZ 23000
#define ROVER_LOOK (FXB_CLOCK_HZ / 5) /* samples between looks at the spectrum */
#define ROVER_HISTORY (8 * ROVER_LOOK)
#define ROVER_TRANSFORM 512

/* It must not move, but may be copied away and back. */
struct rover {
	struct fxb_modem_config config; /* the first receiver's */
	const struct fxb_receiver *home;
	fxb_frame_fn *deliver;
	void *context;
	struct fft *fft;
	float window[ROVER_TRANSFORM];

	uint64_t position;
	size_t behind; /* samples given to it that the receiver has yet to see */
	int hump_hz; /* at the last look, if nobody had it; else 0 */
	uint32_t home_frames;
	unsigned int home_looks; /* for which those still count */
	int tuned_hz;
	unsigned int looks_left; /* before it rests */
	int16_t history[ROVER_HISTORY];
	struct fxb_receiver receiver;
};

/* @rover must be all zeros. Frames' offsets are from @config's carrier. -1: no memory. */
int rover_init(struct rover *rover, const struct fxb_modem_config *config,
	       const struct fxb_receiver *home, fxb_frame_fn *deliver, void *context);
void rover_free(struct rover *rover);

/* Give it what @home has just had, up to the next look. It may deliver a frame a second time. */
size_t rover_room(const struct rover *rover);
void rover_run(struct rover *rover, const int16_t *in, size_t count);

#endif
