/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the 100 ms cells of coherent CW, and integrates each. */
#ifndef FXB_MODES_MORSE_GRID_H
#define FXB_MODES_MORSE_GRID_H

#include "modes/morse/keying.h"

#define GRID_CELL_HZ 10
#define GRID_CELL_TICKS 25
#define GRID_RING 1024

/* All zeros is the initial state. */
struct grid {
	struct keying_sample ticks[GRID_RING];
	float powers[GRID_RING]; /* of the cell that would end at each tick */
	unsigned int count;
	int due; /* the age of the end of the next cell */
};

/* True if that gave a cell, which ended @age ticks ago. */
bool grid_put(struct grid *grid, const struct keying_sample *tick, struct keying_sample *cell,
	      int *age);

#endif
