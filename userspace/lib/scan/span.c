// SPDX-License-Identifier: GPL-2.0-or-later
#include "scan/span.h"

#include "base/util.h"

#define SKIRT_HZ 100 /* beyond its span, where a strong signal still outweighs a weak one */

bool spans_hold(struct spans spans, double hz)
{
	for (size_t i = 0; i < spans.count; i++)
		if (span_holds(spans.each[i], hz))
			return true;
	return false;
}

struct span span_shared(struct span own, struct span tones, double room_hz, struct spans others)
{
	for (const struct span *other = others.each; other < others.each + others.count; other++) {
		double middle_hz = (other->low_hz + other->high_hz) / 2;

		if (other->power || other->high_hz + SKIRT_HZ < own.low_hz ||
		    other->low_hz - SKIRT_HZ > own.high_hz || span_holds(*other, tones.low_hz) ||
		    span_holds(*other, tones.high_hz))
			continue;
		if (middle_hz < tones.low_hz)
			own.low_hz =
				MAX(own.low_hz,
				    tones.low_hz - MIN((tones.low_hz - middle_hz) / 2, room_hz));
		if (middle_hz > tones.high_hz)
			own.high_hz =
				MIN(own.high_hz,
				    tones.high_hz + MIN((middle_hz - tones.high_hz) / 2, room_hz));
	}
	return own;
}
