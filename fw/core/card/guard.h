/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The PTT line and its two watchdogs: a limit on key-down time, and on silence
 * from the host. The line follows the audio through the board's buffers.
 */
#ifndef FXB_CORE_CARD_GUARD_H
#define FXB_CORE_CARD_GUARD_H

#include "core/card/config.h"

#define FXB_MAX_LATENCY_MS 1023
#define FXB_REST_MS 5000 /* after a key-down limit */

enum fxb_source {
	FXB_SOURCE_NONE,
	FXB_SOURCE_FRAMES,
	FXB_SOURCE_AUDIO,
};

/* All zero is the initial state. */
struct fxb_guard {
	uint16_t round_trip_ms;
	uint16_t input_ms;

	uint32_t keyed_ms;
	uint32_t idle_ms;
	uint32_t host_silent_ms;
	uint16_t rest_ms;
	uint16_t hold_ms; /* the line is on while this is not 0 */
	uint16_t deaf_ms;
	uint16_t pending_ms; /* until all that was made has left the air */

	uint16_t now;
	bool wanted[FXB_MAX_LATENCY_MS + 1]; /* a ring, by the millisecond */
};

/*
 * Moves on by a block, which @source filled. @busy says that anything is
 * queued. Returns FXB_OK, or why all sending must be aborted.
 */
enum fxb_status fxb_guard_run(struct fxb_guard *guard, const struct fxb_config *config,
			      enum fxb_source source, bool busy);

void fxb_guard_unkey(struct fxb_guard *guard);

static inline bool fxb_guard_ptt(const struct fxb_guard *guard)
{
	return guard->hold_ms;
}

#endif
