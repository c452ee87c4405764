// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The strongest peak in what the notches leave is followed on trial, by a notch
 * whose output is thrown away, until it proves steady. But flags and repeated
 * bytes have lines too, with most of their power. So a line where the signal
 * may be must also last for a while in which the demodulator reads nothing,
 * or through the end of a frame that fails.
 */
#include "core/modem/whistles.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

/* In turns. */
#define SHORTEST_TRIAL 8
#define LONGEST_TRIAL 192
#define LONGEST_ABSENCE 16

/* A notch's size over its spread, in sixteenths. */
#define PROOF 128 /* times the root of its turns */
#define PURE 256
#define WORTH_TRYING 11
#define WORTH_KEEPING 6

#define NOTCH_DEPTH 256 /* 48 dB */

void fxb_whistles_init(struct fxb_whistles *whistles, const struct fxb_whistle_plan *plan)
{
	whistles->plan = *plan;
	fxb_line_finder_init(&whistles->finder, plan->harmful, plan->rest);
}

static int32_t clearness(const struct fxb_notch *notch)
{
	return notch->absent_turns ? 0 : fxb_min(16 * notch->size / (notch->spread + 1), PURE);
}

static bool has_ended(const struct fxb_notch *notch)
{
	if (notch->absent_turns)
		return notch->absent_turns > LONGEST_ABSENCE;
	return clearness(notch) < WORTH_KEEPING;
}

static bool may_be_own(const struct fxb_whistles *whistles)
{
	const struct fxb_whistle_plan *plan = &whistles->plan;
	int32_t hz = (int32_t)(whistles->trial.step / (UINT32_MAX / FXB_CLOCK_HZ));

	if (whistles->blamed || whistles->unclaimed >= plan->patience ||
	    (plan->own_are_ragged && clearness(&whistles->trial) == PURE))
		return false;
	return hz > plan->own.low_hz && hz < plan->own.high_hz;
}

/* With no room, in place of a weaker one. Another line may have been hidden behind it. */
static void adopt(struct fxb_whistles *whistles)
{
	struct fxb_notch *place = whistles->notches;

	for (unsigned int i = 1; i < whistles->count; i++) {
		if (whistles->notches[i].size < place->size)
			place = &whistles->notches[i];
	}
	if (whistles->count < FXB_WHISTLES)
		place = &whistles->notches[whistles->count++];
	else if (place->size > whistles->trial.size / 2)
		return;
	*place = whistles->trial;
	whistles->finder.rest = 0;
}

/* Returns whether the trial goes on. */
static bool judge(struct fxb_whistles *whistles)
{
	int32_t turns = (int32_t)whistles->trial.turns, clear = clearness(&whistles->trial);

	if (turns < FXB_NOTCH_SETTLED)
		return true;
	if (clear < WORTH_TRYING || turns > LONGEST_TRIAL)
		return false;
	if (turns < SHORTEST_TRIAL || clear * clear * turns < PROOF * PROOF || may_be_own(whistles))
		return true;
	adopt(whistles);
	return false;
}

static void seek(struct fxb_whistles *whistles, const int16_t *block, bool reading)
{
	int16_t unused[FXB_RX_BLOCK];
	uint32_t step;

	if (whistles->trying) {
		whistles->unclaimed = reading ? 0 : whistles->unclaimed + FXB_RX_BLOCK;
		if (fxb_notch_run(&whistles->trial, block, unused))
			whistles->trying = judge(whistles);
		return;
	}
	step = fxb_line_finder_put(&whistles->finder, block);
	if (!step)
		return;
	fxb_notch_start(&whistles->trial, step, whistles->plan.turn);
	whistles->trying = true;
	whistles->unclaimed = 0;
	whistles->blamed = false;
}

void fxb_whistles_blame(struct fxb_whistles *whistles)
{
	uint32_t ticks = whistles->trial.turns * whistles->plan.turn * FXB_RX_BLOCK;

	whistles->blamed |= ticks > 2 * whistles->plan.patience;
}

/* What a notch leaves of a lone tone may be as regular as data. */
static void hush_remainder(const struct fxb_notch *notch, int16_t *block)
{
	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++) {
		if (16 * fxb_abs(block[i]) >= notch->size / NOTCH_DEPTH)
			return;
	}
	__builtin_memset(block, 0, FXB_RX_BLOCK * sizeof(*block));
}

void fxb_whistles_remove(struct fxb_whistles *whistles, int16_t block[FXB_RX_BLOCK], bool reading)
{
	for (unsigned int i = whistles->count; i--;) {
		struct fxb_notch *notch = &whistles->notches[i];

		if (fxb_notch_run(notch, block, block) && has_ended(notch))
			*notch = whistles->notches[--whistles->count];
	}
	for (unsigned int i = 0; i < whistles->count; i++)
		hush_remainder(&whistles->notches[i], block);
	seek(whistles, block, reading);
}
