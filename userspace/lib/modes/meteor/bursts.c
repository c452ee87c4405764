// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/meteor/bursts.h"

#include "base/util.h"

bool bursts_over(const struct bursts *bursts, uint32_t time)
{
	int32_t gap = fxb_ticks(bursts->last_time, time);

	/* A card that restarts sets its clock back. */
	return bursts->open && (gap > BURST_GAP_TICKS || gap < -BURST_GAP_TICKS);
}

void bursts_add_frame(struct bursts *bursts, uint32_t time)
{
	if (!bursts->open) {
		bursts->open = true;
		bursts->count++;
		bursts->frames = 0;
		bursts->first_time = time;
	}
	bursts->last_time = time;
	bursts->frames++;
	bursts->total_frames++;
	bursts->most_frames = MAX(bursts->most_frames, bursts->frames);
}

double bursts_seconds(const struct bursts *bursts)
{
	return (double)fxb_ticks(bursts->first_time, bursts->last_time) / FXB_CLOCK_HZ;
}
