// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/modem/trellis.h"

#include "core/math/fixed.h"

#define DEAD (-(1 << 24))

void fxb_trellis_init(struct fxb_trellis *trellis)
{
	for (unsigned int state = 1; state < FXB_STATES; state++)
		trellis->paths[state].score = DEAD;
}

static void select_survivors(struct fxb_trellis *trellis, int32_t gains[FXB_STATES][2])
{
	struct fxb_merge *merges = trellis->merges[++trellis->step % FXB_TRELLIS_MEMORY];
	int32_t datum = trellis->paths[trellis->best].score, top = INT32_MIN;
	struct fxb_path below = trellis->paths[FXB_STATES - 1];
	unsigned int best = 0;

#pragma GCC unroll 4
	for (unsigned int state = 0; state < FXB_STATES; state++) {
		struct fxb_path same = trellis->paths[state];
		int32_t by_zero = same.score + gains[state][0];
		int32_t by_one = below.score + gains[(state - 1) % FXB_STATES][1];
		int32_t score = fxb_max(by_zero, by_one) - datum;
		uint32_t rival = (same.levels ^ below.levels) << 1 | 1;

		trellis->paths[state].score = score;
		trellis->paths[state].levels =
			same.levels << 1 ^ (rival & -(uint32_t)(by_one > by_zero));
		merges[state].margin = (uint16_t)fxb_min(fxb_abs(by_zero - by_one), UINT16_MAX);
		merges[state].rival = (uint16_t)rival;
		best = score > top ? state : best;
		top = fxb_max(top, score);
		below = same;
	}
	trellis->best = best;
}

static void decide(struct fxb_trellis *trellis, struct fxb_decision *decision)
{
	const struct fxb_path best = trellis->paths[trellis->best];
	unsigned int ones = fxb_count_ones(best.levels & ((1U << FXB_TRELLIS_DELAY) - 1));
	unsigned int step = (trellis->step - FXB_TRELLIS_DELAY) % FXB_TRELLIS_MEMORY;
	const struct fxb_merge *merge = &trellis->merges[step][(trellis->best - ones) % FXB_STATES];

	decision->level = best.levels >> FXB_TRELLIS_DELAY & 1;
	decision->margin = merge->margin;
	decision->rival = merge->rival;

	/* A path that still disagrees has learnt to live with its error, and would hog a state. */
	for (struct fxb_path *path = trellis->paths; path < trellis->paths + FXB_STATES; path++) {
		if (!((path->levels ^ best.levels) >> FXB_TRELLIS_DELAY & 1))
			continue;
		if (best.score - path->score < decision->margin) {
			decision->margin = best.score - path->score;
			decision->rival = 1;
		}
		path->score = DEAD;
	}
	/* A wrong path loses over several bits: twice what one bit gains, as a rule. */
	decision->margin /= 2;
}

void fxb_trellis_step(struct fxb_trellis *trellis, int32_t gains[FXB_STATES][2],
		      struct fxb_decision *decision)
{
	select_survivors(trellis, gains);
	decide(trellis, decision);
}
