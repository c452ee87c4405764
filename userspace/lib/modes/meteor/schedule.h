/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * When a meteor-scatter station sends. Windows are counted from 1 at the UTC
 * minute, so with 15 s the odd ones start at :00 and :30. Every time is UTC in
 * milliseconds, and comes from the caller.
 */
#ifndef FXB_MODES_METEOR_SCHEDULE_H
#define FXB_MODES_METEOR_SCHEDULE_H

#include <stdbool.h>
#include <stdint.h>

#define METEOR_ATTENTION_MINUTES 60

enum meteor_window {
	METEOR_ODD,
	METEOR_EVEN,
};

#define METEOR_WINDOW_NAMES "odd|even"

/* The caller sets the first two members, and zeros the rest. */
struct meteor_schedule {
	int64_t window_ms; /* an even number of them make a minute */
	enum meteor_window ours;

	bool armed;
	int64_t attended_ms; /* when the operator was last there */
	unsigned int queued; /* frames that the card has not finished */
	bool flowing; /* it has finished one since it was last idle */
	bool cancelled; /* it has been told to drop them */
};

struct meteor_timing {
	int64_t lead_ms; /* from key-down to the first frame */
	int64_t frame_ms;
	int64_t tail_ms;
};

enum meteor_action {
	METEOR_WAIT,
	METEOR_SEND, /* give the card a frame */
	METEOR_ABORT, /* make it drop those that it has */
	METEOR_GIVE_UP, /* nobody is there, so the schedule has disarmed itself */
};

const char *meteor_window_name(enum meteor_window window);
enum meteor_window meteor_window_at(const struct meteor_schedule *schedule, int64_t now_ms);
int64_t meteor_window_left_ms(const struct meteor_schedule *schedule, int64_t now_ms);

/* Call often, until it gives METEOR_WAIT. It takes each action as done. */
enum meteor_action meteor_next_action(struct meteor_schedule *schedule, int64_t now_ms,
				      const struct meteor_timing *timing, bool card_has_room);

/* A frame has left, or has been dropped. */
void meteor_frame_done(struct meteor_schedule *schedule);

#endif
