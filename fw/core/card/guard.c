// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/guard.h"

#define RING (FXB_MAX_LATENCY_MS + 1U)
#define ECHO_MS 3 /* our own signal may still be in the input's filters */

static void count_down(uint16_t *ms)
{
	if (*ms)
		--*ms;
}

/* The input's delay is an upper bound, so the line goes on early by it and off late. */
static void move_line(struct fxb_guard *guard, bool wanted)
{
	unsigned int delay_ms = guard->round_trip_ms - guard->input_ms;

	guard->now = (guard->now + 1U) % RING;
	guard->wanted[guard->now] = wanted;

	count_down(&guard->pending_ms);
	if (wanted)
		guard->pending_ms = guard->round_trip_ms + 1;

	count_down(&guard->hold_ms);
	if (guard->wanted[(guard->now - delay_ms) % RING])
		guard->hold_ms = guard->input_ms + 1;

	count_down(&guard->deaf_ms);
	if (fxb_guard_ptt(guard))
		guard->deaf_ms = ECHO_MS;
}

enum fxb_status fxb_guard_run(struct fxb_guard *guard, const struct fxb_config *config,
			      enum fxb_source source, bool busy)
{
	enum fxb_key limit =
		source == FXB_SOURCE_AUDIO ? FXB_SET_AUDIO_LIMIT_S : FXB_SET_FRAME_LIMIT_S;

	move_line(guard, source != FXB_SOURCE_NONE);
	count_down(&guard->rest_ms);

	/* A gap too short to lift the line does not restart the count. */
	guard->idle_ms = source == FXB_SOURCE_NONE ? guard->idle_ms + 1 : 0;
	guard->keyed_ms = guard->idle_ms > guard->input_ms ? 0 : guard->keyed_ms + 1;
	if (source != FXB_SOURCE_NONE && guard->keyed_ms > config->value[limit] * 1000U) {
		guard->rest_ms = FXB_REST_MS;
		return FXB_ERR_KEY_LIMIT;
	}

	if (guard->host_silent_ms < config->value[FXB_SET_HOST_TIMEOUT_MS])
		guard->host_silent_ms++;
	else if (busy || guard->pending_ms)
		return FXB_ERR_HOST_GONE;
	return FXB_OK;
}

void fxb_guard_unkey(struct fxb_guard *guard)
{
	for (size_t i = 0; i < RING; i++)
		guard->wanted[i] = false;
	guard->pending_ms = 0;
	guard->hold_ms = 0;
	guard->keyed_ms = 0;
}
