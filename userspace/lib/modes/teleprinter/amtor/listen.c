// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the blocks of an ARQ contact between two other stations. A block is three
 * words with a gap after them, at a place in the 450 ms cycle where the two cycles
 * before and after fit best too. It needs no lock, so it follows a changeover at
 * once; and good neighbours vouch for a block that has faded. The length of the
 * cycle is learnt from good blocks in a row, since a clock may be 1% off.
 */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/overheard.h"
#include "modes/teleprinter/tuner.h"
#include "modes/table.h"
#include "modes/teleprinter/options.h"
#include "modes/teleprinter/search/odds.h"

#define CYCLES_AROUND 2
#define RIVAL_TICKS (BLOCK_TICKS - 2 * BIT_TICKS)
#define DRIFT_TICKS 3 /* in a cycle, from the length that has been learnt */
#define CLOCK_TICKS 9 /* and of that from the standard */
#define CYCLE_MEMORY 12
#define LAG_TICKS (CYCLES_AROUND * (CYCLE_TICKS + CLOCK_TICKS + DRIFT_TICKS) + BLOCK_TICKS)
#define PEAK_TICKS (BIT_TICKS / 2)
#define FIT_HISTORY 4096
#define LEAST_ODDS 5.0f /* of each word in a block that vouches for others */
#define AUDIBLE_RATIO 4.0f /* signal over noise; noise alone gives 3 */
#define QUIET_BITS 3
#define QUIET_SHARE 0.3f
#define LOUD_SHARE 0.5f
#define LEAD_BITS 2
#define SIGNAL_TICKS (4 * CYCLE_TICKS)
#define BLOCK_ODDS 5 /* three words by chance give 3.9, and it keeps the cycle too */

struct listener {
	struct receiver receiver;
	struct burst_gate gate;
	struct overheard overheard;
	float word_fits[FIT_HISTORY];
	float word_powers[FIT_HISTORY];
	float block_fits[FIT_HISTORY];
	int64_t looked; /* the last tick at which a block has been looked for */
	float cycle; /* in ticks */
	unsigned int cycles_timed; /* up to CYCLE_MEMORY */
	unsigned int blocks;
	bool in_step; /* the last block was, on its own evidence */
};

static void listen_init(struct receiver *receiver)
{
	struct listener *listener = container_of(receiver, struct listener, receiver);

	listener->gate = (struct burst_gate){ &receiver->tones, LEAST_ODDS };
	listener->cycle = CYCLE_TICKS;
	overheard_init(&listener->overheard, &receiver->params, &receiver->sink);
}

/*
 * It does not depend on the level, so that a strong station does not hide a weak
 * one. What follows counts against it, or the carrier ahead of a block could
 * pass for its first bit.
 */
static float weigh_block(const struct listener *listener, int64_t end)
{
	const struct tones *tones = &listener->receiver.tones;
	float fit = 0, power = TONES_SILENCE;

	if (end > tones->now)
		return 0;
	for (int word = 0; word < BLOCK_WORDS; word++) {
		fit += listener->word_fits[(end - word * WORD_TICKS) & (FIT_HISTORY - 1)];
		power += listener->word_powers[(end - word * WORD_TICKS) & (FIT_HISTORY - 1)];
	}
	if (end + BIT_TICKS <= tones->now) {
		const struct tone_bit *next = tones_at(tones, end + BIT_TICKS);

		fit -= MIN(next->level[tone_stronger(next)] / 2, fit / BLOCK_BITS);
	}
	return fit / sqrtf(power);
}

/* Once the bit after it has been heard, it stands. */
static float block_fit(const struct listener *listener, int64_t end)
{
	if (end + BIT_TICKS > listener->receiver.tones.now)
		return weigh_block(listener, end);
	return listener->block_fits[end & (FIT_HISTORY - 1)];
}

static int64_t peak_near(const struct listener *listener, int64_t end, int slack)
{
	int64_t peak = end - slack;
	float most = block_fit(listener, peak);

	for (int64_t tick = peak + 1; tick <= end + slack; tick++) {
		float fit = block_fit(listener, tick);

		peak = fit > most ? tick : peak;
		most = MAX(fit, most);
	}
	return peak;
}

static int64_t cycles_after(const struct listener *listener, int64_t end, int cycles)
{
	return end + lrintf((float)cycles * listener->cycle);
}

static int64_t recurrence(const struct listener *listener, int64_t end, int cycles)
{
	return peak_near(listener, cycles_after(listener, end, cycles), abs(cycles) * DRIFT_TICKS);
}

static float support(const struct listener *listener, int64_t end)
{
	float sum = block_fit(listener, end);

	for (int cycles = -CYCLES_AROUND; cycles <= CYCLES_AROUND; cycles++)
		sum += block_fit(listener, recurrence(listener, end, cycles));
	return sum;
}

static bool is_block(const struct listener *listener, int64_t end)
{
	struct burst_gate gate = { &listener->receiver.tones, LEAST_ODDS };
	uint8_t block[BLOCK_WORDS];

	if (end > gate.tones->now || !burst_read(&gate, end, BLOCK_WORDS, block))
		return false;
	for (int64_t tick = end + QUIET_BITS * BIT_TICKS; tick < end + CYCLE_TICKS - BLOCK_TICKS;
	     tick += BIT_TICKS)
		if (tick > gate.tones->now ||
		    burst_power(gate.tones, tick, QUIET_BITS) < QUIET_SHARE * gate.signal)
			return true;
	return false;
}

/* From a good block to the next. */
static void time_cycle(struct listener *listener, int64_t end)
{
	int64_t next = peak_near(listener, end + CYCLE_TICKS, CLOCK_TICKS + 1);

	if (llabs(next - end - CYCLE_TICKS) > CLOCK_TICKS || !is_block(listener, next))
		return;
	listener->cycles_timed = MIN(listener->cycles_timed + 1, CYCLE_MEMORY);
	listener->cycle += ((float)(next - end) - listener->cycle) / (float)listener->cycles_timed;
}

/* A good block needs a good neighbour, and any other needs one on each side. */
static bool is_vouched_for(const struct listener *listener, int64_t end, bool good)
{
	bool before = false, after = false;

	for (int cycles = 1; cycles <= CYCLES_AROUND; cycles++) {
		before = before || is_block(listener, recurrence(listener, end, -cycles));
		after = after || is_block(listener, recurrence(listener, end, cycles));
	}
	return before + after + good >= 2;
}

static bool is_in_step(const struct listener *listener, int64_t end)
{
	float here = support(listener, end);

	for (int ticks = -RIVAL_TICKS; ticks <= RIVAL_TICKS; ticks += BIT_TICKS)
		if (ticks &&
		    support(listener, peak_near(listener, end + ticks, PEAK_TICKS - 1)) > here)
			return false;
	return true;
}

/* The last block of a contact has no neighbours to come, and the answers may outweigh it. */
static bool keeps_step(const struct listener *listener, int64_t end)
{
	return listener->in_step &&
	       llabs(end - cycles_after(listener, listener->receiver.heard, 1)) <= DRIFT_TICKS;
}

static bool is_peak(const struct listener *listener, int64_t end)
{
	float fit = block_fit(listener, end);

	return fit > block_fit(listener, end - 1) && fit >= block_fit(listener, end + 1) &&
	       peak_near(listener, end, PEAK_TICKS) == end;
}

static uint8_t number_of(struct listener *listener, int64_t end)
{
	int64_t control_end;

	return burst_find_control(&listener->gate, end - CYCLE_TICKS + WORD_TICKS,
				  end - BLOCK_TICKS, &control_end);
}

/* The answers may be heard in cycles whose blocks were not. */
static void look_back(struct listener *listener, struct soft_block *block)
{
	for (int64_t missed = block->end - CYCLE_TICKS;
	     missed > listener->receiver.heard + BLOCK_TICKS && block->waited < CYCLES_AROUND;
	     missed -= CYCLE_TICKS, block->waited++) {
		uint8_t number = number_of(listener, missed);

		if (number != block->number) {
			block->overtook = number != SYMBOL_BAD;
			return;
		}
	}
}

static void take_block(struct listener *listener, int64_t end, float noise)
{
	struct soft_block block = { .number = number_of(listener, end),
				    .end = end,
				    .cycle = listener->cycle };

	if (block.number != SYMBOL_BAD)
		look_back(listener, &block);
	for (int word = 0; word < BLOCK_WORDS; word++) {
		burst_leanings(&listener->receiver.tones,
			       end - (BLOCK_WORDS - 1 - word) * WORD_TICKS, block.odds[word]);
		for (int symbol = 0; symbol < SYMBOLS; symbol++)
			block.odds[word][symbol] /= noise;
	}
	overheard_put(&listener->overheard, &block);
	listener->receiver.signal = true;
	listener->receiver.heard = end;
	listener->blocks++;
}

static bool is_rq(const struct tones *tones, int64_t end)
{
	float leanings[SYMBOLS];

	burst_leanings(tones, end, leanings);
	return ccir476_likeliest(leanings) == SYMBOL_RQ;
}

/* If the other station spoils the end of RQ RQ RQ, its lead and the rest read as III or FFF. */
static int64_t true_end(const struct tones *tones, int64_t end)
{
	float loud = LOUD_SHARE * burst_power(tones, end, BLOCK_BITS);

	for (int bits = 1; bits <= LEAD_BITS; bits++) {
		int64_t later = end + bits * BIT_TICKS;

		if (later <= tones->now && burst_power(tones, later, bits) > loud &&
		    is_rq(tones, later - 2 * WORD_TICKS) && is_rq(tones, later - WORD_TICKS))
			return later;
	}
	return end;
}

static void look_at(struct listener *listener, int64_t end)
{
	struct receiver *receiver = &listener->receiver;
	bool good, in_step;
	float noise;

	if (receiver->signal && end > receiver->heard + SIGNAL_TICKS) {
		receiver->signal = false;
		overheard_lose(&listener->overheard);
		overheard_flush(&listener->overheard);
	}
	if (end < receiver->heard + BLOCK_TICKS || !is_peak(listener, end))
		return;
	noise = burst_noise(&receiver->tones, end, BLOCK_BITS);
	if (burst_power(&receiver->tones, end, BLOCK_BITS) <= AUDIBLE_RATIO * noise)
		return;
	good = is_block(listener, end);
	if (good)
		time_cycle(listener, end);
	if (!is_vouched_for(listener, end, good))
		return;
	in_step = is_in_step(listener, end);
	if (!in_step && !(good && keeps_step(listener, end)))
		return;
	listener->in_step = in_step;
	take_block(listener, true_end(&receiver->tones, end), noise);
}

static void look_until(struct listener *listener, int64_t end)
{
	while (listener->looked < end)
		look_at(listener, ++listener->looked);
}

static void listen_tick(void *receiver)
{
	struct listener *listener = receiver;
	const struct tones *tones = &listener->receiver.tones;

	listener->word_fits[tones->now & (FIT_HISTORY - 1)] = burst_fit(tones, tones->now, 1);
	listener->word_powers[tones->now & (FIT_HISTORY - 1)] =
		burst_power(tones, tones->now, WORD_BITS);
	listener->block_fits[(tones->now - BIT_TICKS) & (FIT_HISTORY - 1)] =
		weigh_block(listener, tones->now - BIT_TICKS);
	look_until(listener, tones->now - LAG_TICKS);
}

static void listen_follow(struct receiver *receiver)
{
	receiver_retune_if_lost(receiver, LAG_TICKS + 2 * CYCLE_TICKS);
}

static void listen_flush(struct receiver *receiver)
{
	struct listener *listener = container_of(receiver, struct listener, receiver);

	look_until(listener, receiver->tones.now - 2 * BIT_TICKS);
	if (receiver->tones.now > receiver->heard + 2 * CYCLE_TICKS)
		overheard_lose(&listener->overheard);
	overheard_flush(&listener->overheard);
}

static void listen_fit(const struct receiver *receiver, struct fit *fit)
{
	const struct listener *listener = container_of(receiver, struct listener, receiver);

	fit->odds = listener->blocks * BLOCK_ODDS;
}

const struct receiver_kind listen_receiver = {
	.size = sizeof(struct listener),
	.init = listen_init,
	.tick = listen_tick,
	.follow = listen_follow,
	.flush = listen_flush,
	.fit = listen_fit,
};

static struct modem *listen_create(const struct mode *mode, const void *params,
				   const struct sink *sink)
{
	return tuner_create(sizeof(struct tuner), mode, &listen_receiver, params, sink);
}

const struct mode amtor_listen_mode = {
	.name = "amtor-listen",
	.usage[MODE_OPERATE].options = { fsk_options, receiver_options, amtor_options },
	.knobs = amtor_knobs,
	AMTOR_MODE,
	.odds = teleprinter_odds,
	.create = listen_create,
	.destroy = tuner_destroy,
	.configure = tuner_configure,
	.receive = tuner_receive,
	.flush = tuner_flush,
	.status = tuner_status,
};
