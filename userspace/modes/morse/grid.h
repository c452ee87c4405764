/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the 100 ms cells of coherent CW, and integrates each. */
#ifndef FXB_MODES_MORSE_GRID_H
#define FXB_MODES_MORSE_GRID_H

#include "modes/narrow/design.h"

#define GRID_CELL_HZ 10
#define GRID_CELL_TICKS 25
#define GRID_RING 1024

/* All zeros is the initial state. */
struct grid {
	float complex samples[GRID_RING];
	float noises[GRID_RING];
	float powers[GRID_RING]; /* of the cell that would end at each tick */
	unsigned int count;
	int due; /* the age of the end of the next cell */
};

struct grid_cell {
	float complex mean;
	float noise; /* the power of the noise in it */
	int age; /* of its end, in ticks */
};

/* Takes a sample, and the power of a sample of noise alone. True if that gave a cell. */
bool grid_put(struct grid *grid, float complex sample, float noise, struct grid_cell *cell);

#endif
