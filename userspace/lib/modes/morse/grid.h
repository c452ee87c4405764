/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the 100 ms cells of coherent CW, and integrates each. */
#ifndef FXB_MODES_MORSE_GRID_H
#define FXB_MODES_MORSE_GRID_H

#include "dsp/symbol_clock.h"
#include "modes/morse/keying.h"

#define GRID_CELL_HZ 10
#define GRID_CELL_TICKS 25
#define GRID_RING 512

struct grid {
	struct keying_sample ticks[GRID_RING];
	uint64_t now;
	struct symbol_clock clock;
};

/* On zeros. */
void grid_init(struct grid *grid);

/* True if that gave a cell, which ended @age ticks ago. */
bool grid_put(struct grid *grid, const struct keying_sample *tick, struct keying_sample *cell,
	      int *age);

#endif
