// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The speed is measured from how much later the edges come along a character.
 * Rising and falling edges are fitted apart, so that bias does not pass for speed.
 */
#include "modes/teleprinter/rtty/pace.h"

#include "base/util.h"

#define SPEED_KEEP 0.99f /* each character */
#define SPEED_RANGE 0.1f

/* The bits next to an edge would not do: it is late in one of them too. */
static void mean_balances(const struct soft_bit *bits, unsigned int count, float level[TONES])
{
	float counts[TONES] = { 0 };

	for (unsigned int i = 0; i < count; i++) {
		enum tone tone = soft_bit_tone(&bits[i]);

		level[tone] += (tone_balance(&bits[i].heard) - level[tone]) / ++counts[tone];
	}
}

double pace_measure(struct pace *pace, const struct tones *tones, int64_t begin,
		    const struct soft_bit *bits, unsigned int count)
{
	float sum[TONES] = { 0 }, place[TONES] = { 0 }, late[TONES] = { 0 }, level[TONES] = { 0 };

	mean_balances(bits, count, level);
	pace->lateness *= SPEED_KEEP;
	pace->spread *= SPEED_KEEP;
	for (unsigned int i = 0; i < count; i++) {
		int64_t edge = begin + i * BIT_TICKS;
		enum tone tone = soft_bit_tone(&bits[i]);
		float step = level[!tone] - level[tone];
		float middle = tone_balance(tones_at(tones, edge + BIT_TICKS / 2));
		float lateness = (middle - (level[MARK] + level[SPACE]) / 2) * step;

		if (tone == (i ? soft_bit_tone(&bits[i - 1]) : MARK))
			continue;
		sum[tone] += step * step;
		place[tone] += step * step * i;
		late[tone] += lateness;
		pace->lateness += lateness * i;
		pace->spread += step * step * i * i;
	}
	for (int tone = 0; tone < TONES; tone++) {
		float mean_place = place[tone] / (sum[tone] + TONES_SILENCE);

		pace->lateness -= late[tone] * mean_place;
		pace->spread -= place[tone] * mean_place;
	}
	if (pace->spread <= tones->signal + TONES_SILENCE)
		return tones->baud;
	return tones->baud / (1 + CLAMP(pace->lateness / pace->spread, -SPEED_RANGE, SPEED_RANGE));
}
