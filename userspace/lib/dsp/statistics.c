// SPDX-License-Identifier: GPL-2.0-or-later
/* A quantile is found a bit at a time by counting what reaches it, which needs no copy to sort. */
#include "dsp/statistics.h"

#include <stdint.h>

#define SIGN 0x80000000U

/* Rises with @number. */
static float nth_float(uint32_t number)
{
	union {
		uint32_t bits;
		float value;
	} nth = { number & SIGN ? number ^ SIGN : ~number };

	return nth.value;
}

float quantile(const float *values, size_t count, double share)
{
	uint32_t wanted = (uint32_t)(count - (size_t)(share * (count - 1) + 0.5)), found = 0;

	for (uint32_t bit = SIGN; bit; bit >>= 1) {
		float trial = nth_float(found | bit);
		uint32_t reaching = 0;

		for (size_t i = 0; i < count; i++)
			reaching += values[i] >= trial;
		found |= reaching >= wanted ? bit : 0;
	}
	return nth_float(found);
}
