/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The latest samples, all in a row. Places count samples from the first that it was given. */
#ifndef FXB_SCAN_HISTORY_H
#define FXB_SCAN_HISTORY_H

#include <stddef.h>
#include <stdint.h>

struct history {
	size_t kept; /* at least so many samples, and up to twice that */
	uint64_t first; /* the oldest place that is held; set it and @now to 0 to start again */
	uint64_t now;
	float samples[];
};

/* NULL if there is no memory. Release it with free(). */
struct history *history_create(size_t kept);

void history_add(struct history *history, const float *samples, size_t count);

/* From @place up to now. It lasts until the next history_add(). */
static inline const float *history_at(const struct history *history, uint64_t place)
{
	return history->samples + (place - history->first);
}

#endif
