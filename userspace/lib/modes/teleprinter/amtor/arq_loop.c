// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Blocks carry no number: the receiver takes each for the one that it last asked
 * for. If the loop of request and block takes over a cycle, an old request crosses
 * the block, the sender repeats it, and the copy is printed as new. A slip of a
 * whole cycle does that without moving any burst from its place.
 *
 * Either end can prevent it, and each does, since the other may be any make. The
 * sender answers a request with RQ until it cannot have crossed the block. The
 * receiver leaves a block that is like the last one until it cannot be a copy.
 * Two different blocks, or a block and its acknowledgement, are never closer than
 * the loop, which measures it.
 */
#include "modes/teleprinter/amtor/arq_loop.h"

#include <string.h>

#include "base/util.h"

#define SLIP_CYCLES 2 /* that the loop may have grown by, unseen */
#define REPLAY_CYCLES 2 /* after which a like block is not the last one played again */
#define SLOW_HOST_LOOP 2 /* when the other station answers blind */

void arq_loop_forget(struct arq_loop *loop)
{
	arq_loop_slipped(loop);
	loop->cycles = LONGEST_LOOP;
}

void arq_loop_slipped(struct arq_loop *loop)
{
	loop->measured = false;
	loop->run = 0;
}

void arq_loop_change_over(struct arq_loop *loop)
{
	loop->has_taken = false;
	loop->run = 0;
}

void arq_loop_tick(struct arq_loop *loop)
{
	loop->first_age++;
	loop->last_age++;
	loop->taken_age++;
}

static void measure(struct arq_loop *loop, int age, bool afresh)
{
	loop->cycles = CLAMP(age, 1, afresh || !loop->measured ? LONGEST_LOOP : loop->cycles);
	loop->measured = true;
}

static int wait_cycles(const struct arq_loop *loop, bool wary)
{
	return MIN(loop->cycles + (wary || !loop->measured ? SLIP_CYCLES : 0), LONGEST_LOOP);
}

static bool is_idle(const uint8_t block[BLOCK_WORDS])
{
	return !memcmp(block, idle_block, BLOCK_WORDS);
}

void arq_loop_sent(struct arq_loop *loop, bool blind)
{
	loop->last_age = -blind;
	if (!loop->copies)
		loop->first_age = loop->last_age;
	if (blind)
		loop->run = 0;
	loop->copies++;
}

void arq_loop_acknowledged(struct arq_loop *loop, bool strong)
{
	if (!loop->copies)
		return;
	loop->run = loop->first_age == 1 ? loop->run + 1 : 0;
	measure(loop, loop->first_age, strong);
	loop->copies = 0;
}

/*
 * A strong signal loses few blocks, so waiting costs little. On a weak one the
 * receiver's check has to do for a long path, but that lets idle blocks through sooner.
 */
bool arq_loop_may_send(const struct arq_loop *loop, const uint8_t block[BLOCK_WORDS], bool strong)
{
	int wait = strong || is_idle(block) ? wait_cycles(loop, true) :
					      MIN(loop->cycles, SLOW_HOST_LOOP);

	return !loop->copies || loop->last_age >= wait;
}

/*
 * Whichever way a slip went, it left a cycle without a block, which ends the run. Or it played
 * the last cycle's audio again, so a like block has to come once more.
 */
static int copy_cycles(const struct arq_loop *loop)
{
	if (loop->run && loop->taken_age == loop->refusals + 1)
		return REPLAY_CYCLES;
	return is_idle(loop->taken) ? MAX(wait_cycles(loop, false), REPLAY_CYCLES) : LONGEST_LOOP;
}

bool arq_loop_take(struct arq_loop *loop, const uint8_t block[BLOCK_WORDS], bool blind)
{
	bool same = loop->has_taken && !memcmp(block, loop->taken, BLOCK_WORDS);
	bool fresh = loop->has_taken && !same;
	bool prompt = loop->taken_age == (same ? loop->refusals + 1 : 1);

	if (same && loop->taken_age < copy_cycles(loop)) {
		loop->refusals++;
		return false;
	}
	if (fresh)
		measure(loop, loop->taken_age, false);
	loop->run = prompt && !blind ? loop->run + fresh : 0;
	loop->refusals = 0;
	memcpy(loop->taken, block, BLOCK_WORDS);
	loop->has_taken = true;
	loop->taken_age = -blind;
	return true;
}
