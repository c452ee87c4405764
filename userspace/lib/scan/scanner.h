/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a history, has its owner look at it now and then, and replays it to a new receiver. */
#ifndef FXB_SCAN_SCANNER_H
#define FXB_SCAN_SCANNER_H

#include <stdbool.h>

#include "scan/history.h"

struct scanner {
	struct history *history;
	size_t interval; /* samples between looks */
	void (*look)(void *context);
	void (*hear)(void *context, const float *samples, size_t count);
	void *context;
	bool listening; /* set by the first replay */
};

void scanner_receive(struct scanner *scanner, const float *samples, size_t count);

/* The owner hears all from @place on, which the history must hold, and then whatever follows. */
void scanner_replay(struct scanner *scanner, uint64_t place);

#endif
