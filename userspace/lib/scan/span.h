/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parts of a band that signals fill. */
#ifndef FXB_SCAN_SPAN_H
#define FXB_SCAN_SPAN_H

#include <stdbool.h>
#include <stddef.h>

struct span {
	double low_hz, high_hz;
	double noise; /* power in 1 Hz */
	double power; /* optional */
};

struct spans {
	const struct span *each;
	size_t count;
};

static inline bool span_holds(struct span span, double hz)
{
	return hz > span.low_hz && hz < span.high_hz;
}

bool spans_hold(struct spans spans, double hz);

/*
 * Where one of @others comes near to @own, that keeps half of the way from its @tones to the
 * other's middle, and at most @room_hz. Others that hold a tone do not count, nor those
 * with a power, which are only guesses.
 */
struct span span_shared(struct span own, struct span tones, double room_hz, struct spans others);

#endif
