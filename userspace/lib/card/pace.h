/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lets blocks run at a multiple of real time, where no device sets the pace. */
#ifndef FXB_CARD_PACE_H
#define FXB_CARD_PACE_H

#include "base/util.h"

#define PACE_STEP_BLOCKS 10 /* one message of audio */
#define PACE_MAX_DEBT_MS 200 /* after a longer stall, time slips instead of racing */
#define PACE_GLANCE_MS 0.1 /* between looks at a client that is catching up */

/* Set the speed; the rest starts as zero. */
struct pace {
	double speed;
	double owed_blocks;
	int64_t last_ms;
};

/* Is a step due? If so, it counts as taken. */
static inline bool pace_take(struct pace *pace)
{
	int64_t now_ms = monotonic_ms();

	if (pace->last_ms)
		pace->owed_blocks += (double)(now_ms - pace->last_ms) * pace->speed;
	pace->owed_blocks = MIN(pace->owed_blocks, PACE_MAX_DEBT_MS * pace->speed);
	pace->last_ms = now_ms;

	if (pace->owed_blocks < PACE_STEP_BLOCKS)
		return false;
	pace->owed_blocks -= PACE_STEP_BLOCKS;
	return true;
}

/* Until the next step is due. */
static inline double pace_wait_ms(const struct pace *pace)
{
	double left_ms = (PACE_STEP_BLOCKS - pace->owed_blocks) / pace->speed;

	return left_ms > 0 ? MAX(left_ms, 1) : 0;
}

#endif
