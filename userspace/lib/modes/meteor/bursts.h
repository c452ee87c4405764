/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Counts received frames by the burst that they came in. Times are the card's. */
#ifndef FXB_MODES_METEOR_BURSTS_H
#define FXB_MODES_METEOR_BURSTS_H

#include "core/link/wire.h"

#define BURST_GAP_TICKS (3 * FXB_CLOCK_HZ / 2)

/* All zeros is the initial state. */
struct bursts {
	unsigned int count; /* and so the number of the latest */
	unsigned int total_frames;
	unsigned int most_frames;

	/* The latest burst. */
	bool open;
	unsigned int frames;
	uint32_t first_time;
	uint32_t last_time;
};

/* Is there an open burst that a frame at @time would be too late for? The caller closes it. */
bool bursts_over(const struct bursts *bursts, uint32_t time);

void bursts_add_frame(struct bursts *bursts, uint32_t time);

/* From the end of the latest burst's first frame to the end of its last. */
double bursts_seconds(const struct bursts *bursts);

#endif
