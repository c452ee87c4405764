// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Cells that straddle the keying hold less power between them than cells that
 * fit it. Any text shows the grid in this way, so a receiver that missed the
 * opening dots finds it too, and follows a clock that is off.
 */
#include "modes/morse/grid.h"

#include <math.h>

void grid_init(struct grid *grid)
{
	symbol_clock_init(&grid->clock, (struct symbol_clock_params){ GRID_CELL_TICKS, .memory = 16,
								      .ahead = 12 });
}

static void integrate(const struct grid *grid, uint64_t end, struct keying_sample *cell)
{
	*cell = (struct keying_sample){ 0 };
	for (int k = 0; k < GRID_CELL_TICKS; k++) {
		const struct keying_sample *tick = &grid->ticks[(end - k) % GRID_RING];

		cell->value += tick->value;
		cell->noise += tick->noise;
		cell->splash += tick->splash;
	}
	cell->value /= GRID_CELL_TICKS;
	cell->noise /= GRID_CELL_TICKS * GRID_CELL_TICKS;
	cell->splash /= GRID_CELL_TICKS * GRID_CELL_TICKS;
}

bool grid_put(struct grid *grid, const struct keying_sample *tick, struct keying_sample *cell,
	      int *age)
{
	uint64_t end;

	grid->ticks[++grid->now % GRID_RING] = *tick;
	integrate(grid, grid->now, cell);
	symbol_clock_put(&grid->clock, power_of(cell->value));
	end = llround(symbol_clock_next(&grid->clock, false));
	if (!end)
		return false;

	*age = (int)(grid->now - end);
	integrate(grid, end, cell);
	return true;
}
