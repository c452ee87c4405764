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
 * @own, for a signal with tones from @low_hz to @high_hz, less all that lies nearer to
 * the middle of one of @others. Those that hold a tone do not count, nor those with a power,
 * which are only guesses.
 */
struct span span_shared(struct span own, double low_hz, double high_hz, struct spans others);

#endif
