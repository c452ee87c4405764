// SPDX-License-Identifier: GPL-2.0-or-later
#include "scan/span.h"

#include "base/util.h"

bool spans_hold(struct spans spans, double hz)
{
	for (size_t i = 0; i < spans.count; i++)
		if (span_holds(spans.each[i], hz))
			return true;
	return false;
}

struct span span_shared(struct span own, double low_hz, double high_hz, struct spans others)
{
	for (const struct span *other = others.each; other < others.each + others.count; other++) {
		double middle_hz = (other->low_hz + other->high_hz) / 2;

		if (other->power || span_holds(*other, low_hz) || span_holds(*other, high_hz))
			continue;
		if (middle_hz < low_hz)
			own.low_hz = MAX(own.low_hz, (middle_hz + low_hz) / 2);
		if (middle_hz > high_hz)
			own.high_hz = MIN(own.high_hz, (middle_hz + high_hz) / 2);
	}
	return own;
}
