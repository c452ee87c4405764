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

static struct grid_cell integrate(const struct grid *grid, int age)
{
	struct grid_cell cell = { .age = age };

	for (int k = 0; k < GRID_CELL_TICKS; k++) {
		cell.mean += grid->samples[slot(grid, age + k)] / GRID_CELL_TICKS;
		cell.noise +=
			grid->noises[slot(grid, age + k)] / (GRID_CELL_TICKS * GRID_CELL_TICKS);
	}
	return cell;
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

bool grid_put(struct grid *grid, float complex sample, float noise, struct grid_cell *cell)
{
	grid->count++;
	grid->samples[slot(grid, 0)] = sample;
	grid->noises[slot(grid, 0)] = noise;
	grid->powers[slot(grid, 0)] = power_of(integrate(grid, 0).mean);
	if (++grid->due < FUTURE_CELLS * GRID_CELL_TICKS)
		return false;

	*cell = integrate(grid, nearest_end(grid, grid->due));
	grid->due = cell->age - GRID_CELL_TICKS;
	return true;
}
