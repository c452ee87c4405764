// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/link/retry_timer.h"

#include <stdlib.h>

#include "base/util.h"

/* With the usual persistence, 1 answer in 300 waits longer than this for its slot. */
#define MIN_POLLED_MS 2000U
/* Unpolled, a station may hold its answer for T2, which is 3 s in Linux. */
#define MIN_UNPOLLED_MS 4500U
#define MAX_MS 120000U

/* Each expiry adds a quarter. On radio most losses are noise, not congestion. */
#define BACKOFF_STEPS 4
#define MAX_BACKOFF 60

void retry_timer_start(struct retry_timer *timer, bool polled, bool repeated)
{
	timer->waited_ms = 0;
	timer->polled = polled;
	timer->measuring = !repeated;
}

static void measure(struct retry_timer *timer, int round_trip_ms)
{
	int error_ms = round_trip_ms - timer->mean_ms;

	if (timer->first_ms) {
		timer->mean_ms = round_trip_ms;
		timer->deviation_ms = round_trip_ms / 2;
	} else {
		timer->mean_ms += error_ms / 8;
		timer->deviation_ms += (abs(error_ms) - timer->deviation_ms) / 4;
	}
	timer->first_ms = 0;
	timer->backoff = 0;
}

void retry_timer_answered(struct retry_timer *timer)
{
	if (timer->measuring)
		measure(timer, (int)timer->waited_ms);
	timer->measuring = false;
	timer->waited_ms = 0;
}

static unsigned int retry_timer_limit_ms(const struct retry_timer *timer)
{
	unsigned int limit_ms = timer->first_ms;

	if (!limit_ms)
		limit_ms = MAX((unsigned int)(timer->mean_ms + 4 * timer->deviation_ms),
			       timer->polled ? MIN_POLLED_MS : MIN_UNPOLLED_MS);
	return MIN(limit_ms * (BACKOFF_STEPS + timer->backoff) / BACKOFF_STEPS, MAX_MS);
}

bool retry_timer_advance(struct retry_timer *timer, unsigned int elapsed_ms)
{
	timer->waited_ms += elapsed_ms;
	if (timer->waited_ms < retry_timer_limit_ms(timer))
		return false;

	timer->backoff = MIN(timer->backoff + 1, MAX_BACKOFF);
	timer->measuring = false;
	timer->waited_ms = 0;
	return true;
}
