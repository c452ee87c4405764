// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * If a whole cycle of audio is lost within a block, every bit is still in its
 * place. Only the carrier's phase shows the join. Each bit is compared with the
 * last one of the same tone, so that neither echoes nor the bit timing matter:
 * each bit of the other tone between them turns it by the shift. A sender that
 * does not keep its phase, or has another shift, soon counts as always jumping.
 */
#include "modes/teleprinter/amtor/splice.h"

#include <math.h>

#include "base/util.h"

#define LEAST_JUMP 0.5f /* radians; noise and mistuning give half of this */
#define USUAL_JUMPS 2.5f
#define USUAL_BLOCKS 8

struct step {
	float complex turn; /* but for the shift */
	int bits;
};

void splice_watch_tick(struct splice_watch *watch, const struct tones *tones)
{
	for (enum tone tone = SPACE; tone < TONES; tone++)
		watch->bits[tones->now & (SPLICE_HISTORY - 1)][tone] =
			tones->sums[tones->now & (TONES_SUMS - 1)][tone] -
			tones->sums[(tones->now - BIT_TICKS) & (TONES_SUMS - 1)][tone];
}

/* Returns their number. */
static size_t find_steps(const struct splice_watch *watch, const struct tones *tones, int64_t end,
			 const uint8_t block[BLOCK_WORDS], struct step steps[BLOCK_BITS])
{
	float to_mark = 2 * M_PI * tones->to_mark_hz / tones->baud;
	float complex last[TONES] = { 0 };
	int last_bit[TONES] = { -1, -1 };
	size_t count = 0;

	for (int bit = 0; bit < BLOCK_BITS; bit++) {
		int64_t tick = end - (BLOCK_BITS - 1 - bit) * BIT_TICKS;
		bool mark = ccir476_words[block[bit / WORD_BITS]] >> bit % WORD_BITS & 1;
		enum tone tone = mark ? MARK : SPACE;
		float complex now = watch->bits[tick & (SPLICE_HISTORY - 1)][tone];
		int bits = bit - last_bit[tone];
		float shift = (mark ? to_mark : -to_mark) * (float)(bits - 1);

		if (last_bit[tone] >= 0)
			steps[count++] =
				(struct step){ now * conjf(last[tone]) * cexpf(I * shift), bits };
		last[tone] = now;
		last_bit[tone] = bit;
	}
	return count;
}

static float greatest_jump(const struct step *steps, size_t count)
{
	float complex in_runs = 0;
	float mistuning, jump = 0;

	for (size_t i = 0; i < count; i++)
		in_runs += steps[i].bits == 1 ? steps[i].turn : 0;
	mistuning = cargf(in_runs);
	for (size_t i = 0; i < count; i++) {
		float turn = cargf(steps[i].turn) - mistuning * (float)steps[i].bits;

		jump = MAX(jump, fabsf(remainderf(turn, 2 * M_PI)));
	}
	return jump;
}

bool splice_found(struct splice_watch *watch, const struct tones *tones, int64_t end,
		  const uint8_t block[BLOCK_WORDS])
{
	struct step steps[BLOCK_BITS];
	float jump = greatest_jump(steps, find_steps(watch, tones, end, block, steps));
	bool found = jump > LEAST_JUMP + USUAL_JUMPS * watch->usual_jump;

	watch->usual_jump += (jump - watch->usual_jump) / USUAL_BLOCKS;
	return found;
}
