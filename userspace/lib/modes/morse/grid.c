// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Cells that straddle the keying hold less power between them than cells that
 * fit it. Any text shows the grid in this way, so a receiver that missed the
 * opening dots finds it too, and follows a clock that is off.
 */
#include "modes/morse/grid.h"

#define FUTURE_CELLS 12
#define PAST_CELLS 26

static unsigned int slot(const struct grid *grid, int age)
{
	return (grid->count - 1 - (unsigned int)age) % GRID_RING;
}

static void integrate(const struct grid *grid, int age, struct keying_sample *cell)
{
	*cell = (struct keying_sample){ 0 };
	for (int k = 0; k < GRID_CELL_TICKS; k++) {
		const struct keying_sample *tick = &grid->ticks[slot(grid, age + k)];

		cell->value += tick->value;
		cell->noise += tick->noise;
		cell->splash += tick->splash;
	}
	cell->value /= GRID_CELL_TICKS;
	cell->noise /= GRID_CELL_TICKS * GRID_CELL_TICKS;
	cell->splash /= GRID_CELL_TICKS * GRID_CELL_TICKS;
}

/* Tapered, or a mark at either end of the window would pull the grid towards itself. */
static float fit(const struct grid *grid, int shift)
{
	const float future = FUTURE_CELLS * GRID_CELL_TICKS, past = PAST_CELLS * GRID_CELL_TICKS;
	float sum = 0;

	for (int age = shift; age < future + past; age += GRID_CELL_TICKS)
		sum += grid->powers[slot(grid, age)] *
		       (age < future ? age / future : 1 - (age - future) / past);
	return sum;
}

/* The age nearest to @due at which a cell ends. */
static int nearest_end(const struct grid *grid, int due)
{
	int best = due;
	float best_fit = fit(grid, due % GRID_CELL_TICKS);

	for (int age = due - GRID_CELL_TICKS / 2; age <= due + GRID_CELL_TICKS / 2; age++) {
		float this_fit = fit(grid, age % GRID_CELL_TICKS);

		if (this_fit > best_fit) {
			best = age;
			best_fit = this_fit;
		}
	}
	return best;
}

bool grid_put(struct grid *grid, const struct keying_sample *tick, struct keying_sample *cell,
	      int *age)
{
	grid->count++;
	grid->ticks[slot(grid, 0)] = *tick;
	integrate(grid, 0, cell);
	grid->powers[slot(grid, 0)] = power_of(cell->value);
	if (++grid->due < FUTURE_CELLS * GRID_CELL_TICKS)
		return false;

	*age = nearest_end(grid, grid->due);
	integrate(grid, *age, cell);
	grid->due = *age - GRID_CELL_TICKS;
	return true;
}
