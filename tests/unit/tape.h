/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the audio that a block hands to a callback. */
#ifndef FXB_TESTS_TAPE_H
#define FXB_TESTS_TAPE_H

#include "unit/unit.h"

#define TAPE_SAMPLES 65536

struct tape {
	double rate_hz; /* optional */
	size_t count;
	float samples[TAPE_SAMPLES];
};

static inline void tape_record(void *context, const float *samples, size_t count)
{
	struct tape *tape = context;

	ck_assert_uint_le(tape->count + count, TAPE_SAMPLES);
	for (size_t i = 0; i < count; i++)
		tape->samples[tape->count++] = samples[i];
}

#endif
