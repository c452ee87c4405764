// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sets of suspects are tried in the order of their summed margins, which is
 * the order of their likelihood. The change is made to line levels and the
 * frame is decoded afresh, so damage to the bit stuffing is mended too.
 */
#include "core/modem/repair.h"

#include "core/math/fixed.h"

/* Each wrong trial has one chance in 32768 of passing the FCS. */
#define MAX_TRIALS 16
#define BITS_PER_STEP 400
#define LEAD_IN_BITS (18 + 8) /* the line decoder's memory, and the opening flag */

static bool tried(const struct fxb_repair *repair, unsigned int set)
{
	return repair->tried[set / 32] >> set % 32 & 1;
}

static unsigned int likeliest_untried(const struct fxb_repair *repair)
{
	int16_t costs[1 << FXB_SUSPECTS] = { 0 };
	unsigned int best = 0;

	for (unsigned int i = 0; i < FXB_SUSPECTS && repair->trail.suspects[i].rival; i++) {
		for (unsigned int set = 1U << i; set < 2U << i; set++) {
			costs[set] = (int16_t)(costs[set - (1U << i)] +
					       repair->trail.suspects[i].margin + 1);
			if ((!best || costs[set] < costs[best]) && !tried(repair, set))
				best = set;
		}
	}
	return best;
}

/* Doing it twice undoes it. */
static void apply_choice(struct fxb_repair *repair)
{
	repair->changed = 0;
	for (unsigned int i = 0; i < FXB_SUSPECTS; i++) {
		uint32_t rival = repair->choice >> i & 1 ? repair->trail.suspects[i].rival : 0;

		repair->changed += fxb_count_ones(rival);
		for (uint32_t at = repair->trail.suspects[i].at; rival; at--, rival >>= 1)
			repair->trail.levels[at % FXB_TRAIL_BITS / 8] ^=
				(uint8_t)((rival & 1) << at % 8);
	}
}

static bool next_trial(struct fxb_repair *repair)
{
	if (!repair->trials_left)
		return false;
	repair->trials_left--;
	apply_choice(repair);
	repair->choice = likeliest_untried(repair);
	repair->tried[repair->choice / 32] |= 1U << repair->choice % 32;
	apply_choice(repair);
	repair->at = repair->trail.opened - LEAD_IN_BITS;
	fxb_deframer_reset(&repair->deframer);
	return repair->choice;
}

void fxb_repair_start(struct fxb_repair *repair, const struct fxb_trail *trail)
{
	bool whole = trail->count - trail->opened + LEAD_IN_BITS <= FXB_TRAIL_BITS;

	repair->trail = *trail;
	repair->trials_left = whole ? MAX_TRIALS : 0;
	repair->choice = 0;
	repair->at = trail->count;
	__builtin_memset(repair->tried, 0, sizeof(repair->tried));
}

enum fxb_repair_state fxb_repair_step(struct fxb_repair *repair)
{
	const struct fxb_trail *trail = &repair->trail;

	if (repair->at == trail->count)
		return next_trial(repair) ? FXB_REPAIR_WORKING : FXB_REPAIR_FAILED;

	for (unsigned int i = 0; i < BITS_PER_STEP && repair->at != trail->count; i++) {
		unsigned int level = fxb_trail_level(trail, repair->at++);
		unsigned int bit = fxb_line_decode(&repair->line, trail->scrambled, level);

		if (fxb_deframer_put(&repair->deframer, bit) == FXB_HDLC_FRAME)
			return FXB_REPAIR_DONE;
	}
	return FXB_REPAIR_WORKING;
}
