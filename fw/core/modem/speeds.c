// SPDX-License-Identifier: GPL-2.0-or-later
/* Neighbouring speeds agree on the timing, so only a far one can do harm. */
#include "core/modem/speeds.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define MEMORY_SHIFT 5

struct fxb_iq fxb_speed_undo(struct fxb_iq part, unsigned int speed, uint32_t bit)
{
	uint32_t phase = fxb_speed_phase(speed, 2 * bit);

	return (struct fxb_iq){ fxb_along(part.i, part.q, phase),
				fxb_across(part.i, part.q, phase) };
}

unsigned int fxb_speeds_choose(struct fxb_speeds *speeds, const struct fxb_iq lines[FXB_SPEEDS],
			       int32_t favour)
{
	unsigned int chosen = 0;
	int32_t best = 0;

	for (unsigned int i = 0; i < FXB_SPEEDS; i++) {
		int32_t *strength = &speeds->strengths[i], merit;

		*strength += (fxb_magnitude(lines[i].i, lines[i].q) - *strength) >> MEMORY_SHIFT;
		merit = *strength * (i ? 8 : favour);
		chosen = merit > best ? i : chosen;
		best = fxb_max(best, merit);
	}
	return chosen;
}
