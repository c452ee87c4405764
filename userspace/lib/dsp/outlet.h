/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a block that may hold samples back sends them on: all of them, once and in order. */
#ifndef FXB_DSP_OUTLET_H
#define FXB_DSP_OUTLET_H

#include <stddef.h>

struct outlet {
	void *context;
	void (*take)(void *context, const float *samples, size_t count);
};

static inline void outlet_put(const struct outlet *outlet, const float *samples, size_t count)
{
	if (count)
		outlet->take(outlet->context, samples, count);
}

#endif
