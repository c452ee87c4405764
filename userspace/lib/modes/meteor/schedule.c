// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/meteor/schedule.h"

#include <stdlib.h>

#define GUARD_MS 100 /* left clear at the end of a window */
#define AHEAD_MS 800 /* enough to ride out a busy host, yet an edit is soon on the air */
#define LEAST_QUEUED 2

const char *meteor_window_name(enum meteor_window window)
{
	return window == METEOR_ODD ? "odd" : "even";
}

enum meteor_window meteor_window_at(const struct meteor_schedule *schedule, int64_t now_ms)
{
	return now_ms / schedule->window_ms % 2 ? METEOR_EVEN : METEOR_ODD;
}

int64_t meteor_window_left_ms(const struct meteor_schedule *schedule, int64_t now_ms)
{
	return schedule->window_ms - now_ms % schedule->window_ms;
}

static bool wants_frame(const struct meteor_schedule *schedule, int64_t now_ms,
			const struct meteor_timing *timing)
{
	int64_t queued_ms = schedule->queued * timing->frame_ms;
	int64_t lead_ms = schedule->flowing ? 0 : timing->lead_ms;

	if (schedule->queued >= LEAST_QUEUED && queued_ms >= AHEAD_MS)
		return false;
	return lead_ms + queued_ms + timing->frame_ms + timing->tail_ms + GUARD_MS <=
	       meteor_window_left_ms(schedule, now_ms);
}

enum meteor_action meteor_next_action(struct meteor_schedule *schedule, int64_t now_ms,
				      const struct meteor_timing *timing, bool card_has_room)
{
	bool our_turn = schedule->armed && meteor_window_at(schedule, now_ms) == schedule->ours;

	if (schedule->armed &&
	    llabs(now_ms - schedule->attended_ms) >= METEOR_ATTENTION_MINUTES * 60000LL) {
		schedule->armed = false;
		return METEOR_GIVE_UP;
	}
	if (schedule->cancelled)
		return METEOR_WAIT;
	if (!our_turn) {
		schedule->cancelled = schedule->queued;
		return schedule->cancelled ? METEOR_ABORT : METEOR_WAIT;
	}
	if (!card_has_room || !wants_frame(schedule, now_ms, timing))
		return METEOR_WAIT;
	schedule->queued++;
	return METEOR_SEND;
}

void meteor_frame_done(struct meteor_schedule *schedule)
{
	if (schedule->queued)
		schedule->queued--;
	schedule->flowing = schedule->queued;
	schedule->cancelled &= schedule->flowing;
}
