// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A sound server in trouble both moves bursts and takes pieces out of them, often
 * by multiples of 10 ms, which are whole bits. A burst that is late by as much as
 * it has lost ends in its place, and its lead of carrier reads as data: RQ RQ RQ
 * becomes III or FFF, and CS2 becomes CS1. But it starts later than the station's
 * bursts have done. One that is early, and has silence put in to match, has a hole.
 * The lead is learnt from the last bursts, so a station that shortens it loses a
 * few; but where our own signal hides the ends, nothing else shows a late block,
 * so the longest lead stands and the link stalls rather than guess. Each limit
 * leaves room for the noise.
 */
#include "modes/teleprinter/amtor/outline.h"

#include <math.h>

#include "base/util.h"

#define LEAD_BITS 3
#define LEAST_DELAY 0.4f /* bits */
#define ONSET_NOISE 2.2f
#define WHOLE_BIT 0.6f /* of the amplitude, as are the next two */
#define HOLE_SHARE 0.5f
#define UNFADED_SHARE 0.7f
#define HOLE_NOISE 2.5f

static float word_level(const struct tones *tones, int64_t end, enum tone tone)
{
	float most = sqrtf(TONES_SILENCE);

	for (int bit = 0; bit < WORD_BITS; bit++)
		most = MAX(most, burst_bit(tones, end, bit)->level[tone]);
	return most;
}

static bool starts_late(struct outline_watch *watch, const struct burst_gate *gate,
			int64_t first_end, enum tone tone)
{
	float mark = word_level(gate->tones, first_end, MARK);
	float own = word_level(gate->tones, first_end, tone);
	float room = ONSET_NOISE * sqrtf(gate->noise) / MIN(mark, own);
	float onset = burst_bit(gate->tones, first_end, 0)->level[tone] / own, usual = 0;
	bool keyed = tone == SPACE && onset > WHOLE_BIT; /* which no lead is */

	for (int bit = -LEAD_BITS; bit < 0; bit++)
		onset += MIN(burst_bit(gate->tones, first_end, bit)->level[MARK] / mark, 1);
	for (size_t i = 0; i < OUTLINE_BURSTS; i++)
		usual = MAX(usual, watch->onsets[i]);
	watch->onsets[watch->next] = watch->end_hidden ? MAX(usual, onset - room) : onset - room;
	watch->next = (watch->next + 1) % OUTLINE_BURSTS;
	return !keyed && onset + room < usual - LEAST_DELAY;
}

/* A slow transmitter may clip the first bit of every burst, so that one is let be. */
static bool has_hole(const struct burst_gate *gate, int64_t first_end, size_t words,
		     const uint8_t *symbols)
{
	float unfaded = UNFADED_SHARE * sqrtf(gate->signal), room = HOLE_NOISE * sqrtf(gate->noise);

	for (int bit = 1; bit < (int)words * WORD_BITS; bit++) {
		int word = bit / WORD_BITS, place = bit % WORD_BITS;
		int64_t end = first_end + (int64_t)word * WORD_TICKS;
		enum tone tone = burst_tone(symbols[word], place);
		float level = word_level(gate->tones, end, tone);

		if (level > unfaded &&
		    burst_bit(gate->tones, end, place)->level[tone] < HOLE_SHARE * level - room)
			return true;
	}
	return false;
}

void outline_meet(struct outline_watch *watch, const struct burst_gate *gate, int64_t end, int bits)
{
	int64_t first_end = end - (bits - WORD_BITS) * BIT_TICKS;

	*watch = (struct outline_watch){ 0 };
	starts_late(watch, gate, first_end,
		    tone_stronger(tones_at(gate->tones, end - (bits - 1) * BIT_TICKS)));
}

bool outline_is_spoilt(struct outline_watch *watch, const struct burst_gate *gate, int64_t end,
		       size_t words, const uint8_t *symbols)
{
	int64_t first_end = end - (int64_t)(words - 1) * WORD_TICKS;

	return starts_late(watch, gate, first_end, burst_tone(symbols[0], 0)) ||
	       has_hole(gate, first_end, words, symbols);
}
