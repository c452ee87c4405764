// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A higher speed can always follow the signal, and the noise, more closely. So
 * merit is the odds against noise, which charge for every bit that is read.
 * The speed is measured from how much later the edges come along a frame.
 */
#include "modes/teleprinter/rtty/tally.h"

#include <math.h>

#include "base/util.h"

#define FAULT_ODDS 2.0f /* against a start or stop bit, that count as a fault */
#define SOUND_FAULT_SHARE 0.15f
#define FAULT_MEMORY 12.0f /* frames */
#define SPEED_KEEP 0.99f /* each frame */
#define SPEED_RANGE 0.1f
#define AMPLE_S 3 /* of characters */
#define FORMAT_SHARE 0.85 /* of characters that must agree with a format */
#define MISREADING_MERIT 0.93

void tally_init(struct tally *tally, const struct framer *framer)
{
	*tally = (struct tally){ .framer = framer, .baud = framer->tones->baud };
}

static int64_t frame_begin(const struct tally *tally, const struct frame_place *frame)
{
	return frame->end - tally->framer->bits * BIT_TICKS;
}

/* A wide filter must earn nothing by letting in a neighbour, which shows in the other tone too. */
static double own_power(const struct yardstick *yardstick, double baud, const struct tone_bit *bit,
			enum tone tone)
{
	return tone_power(bit, tone) -
	       MAX(tone_noise(bit, tone) - yardstick->noise_per_baud * baud, 0);
}

/* Of one bit of @power, if each bit fades by itself. */
static double bit_merit(const struct yardstick *yardstick, double baud, double power)
{
	double noise = yardstick->noise_per_baud * baud, ratio = yardstick->signal / noise;

	return power / noise * ratio / (1 + ratio) - log1p(ratio);
}

/* Idle mark says nothing of the speed, so it earns the same at any. */
static double idle_merit(const struct yardstick *yardstick, double baud, double power)
{
	double slowest = yardstick->slowest_baud;

	power -= yardstick->noise_per_baud * (baud - slowest);
	return bit_merit(yardstick, slowest, power) * slowest / baud;
}

void tally_merit(struct tally *tally, const struct yardstick *yardstick,
		 const struct frame_place *frame, const struct soft_bit *bits)
{
	const struct framer *framer = tally->framer;
	int64_t gap = frame_begin(tally, frame) - framer->taken;
	double merit = frame->idle ? 0 : -M_LN2 * framer->bits, baud = framer->tones->baud;

	for (unsigned int i = 0; i < framer->bits; i++)
		merit += (frame->idle ? idle_merit : bit_merit)(
			yardstick, baud,
			own_power(yardstick, baud, &bits[i].heard, soft_bit_tone(&bits[i])));

	/* The gap ahead of it counts too; where frames overlap, that comes off. */
	for (int64_t i = 1; i <= MAX(gap, -gap); i++) {
		const struct tone_bit *bit =
			tones_at(framer->tones, framer->taken + (gap > 0 ? i : 0));

		merit += idle_merit(yardstick, baud, own_power(yardstick, baud, bit, MARK)) /
			 (gap > 0 ? BIT_TICKS : -BIT_TICKS);
	}
	tally->merit += MAX(merit, 0);
}

/* Rising and falling edges are fitted apart, so that bias does not pass for speed. */
static void measure_speed(struct tally *tally, const struct soft_bit *bits, int64_t begin)
{
	const struct tones *tones = tally->framer->tones;
	float sum[TONES] = { 0 }, place[TONES] = { 0 }, late[TONES] = { 0 };

	tally->lateness *= SPEED_KEEP;
	tally->spread *= SPEED_KEEP;
	for (unsigned int i = 0; i < tally->framer->bits; i++) {
		int64_t edge = begin + i * BIT_TICKS;
		enum tone tone = soft_bit_tone(&bits[i]);
		float before = tone_balance(tones_at(tones, edge));
		float after = tone_balance(&bits[i].heard), step = before - after;
		float middle = tone_balance(tones_at(tones, edge + BIT_TICKS / 2));
		float lateness = (middle - (before + after) / 2) * step;

		if (tone == (i ? soft_bit_tone(&bits[i - 1]) : MARK))
			continue;
		sum[tone] += step * step;
		place[tone] += step * step * i;
		late[tone] += lateness;
		tally->lateness += lateness * i;
		tally->spread += step * step * i * i;
	}
	for (int tone = 0; tone < TONES; tone++) {
		float mean_place = place[tone] / (sum[tone] + TONES_SILENCE);

		tally->lateness -= late[tone] * mean_place;
		tally->spread -= place[tone] * mean_place;
	}
	if (tally->spread > tones->signal + TONES_SILENCE)
		tally->baud = tones->baud / (1 + CLAMP(tally->lateness / tally->spread,
						       -SPEED_RANGE, SPEED_RANGE));
}

static bool gap_has_space(const struct framer *framer, int64_t end)
{
	for (int64_t tick = framer->taken + 1; tick <= end; tick++) {
		const struct tone_bit *bit = tones_at(framer->tones, tick);

		if (tone_power(bit, SPACE) - tone_power(bit, MARK) > framer->tones->signal / 2)
			return true;
	}
	return false;
}

void tally_frame(struct tally *tally, const struct frame_place *frame, const struct soft_bit *bits)
{
	unsigned int stop = tally->framer->bits - 1;
	bool fault = gap_has_space(tally->framer, frame_begin(tally, frame)), even = true;

	for (unsigned int i = 0; i <= stop; i++)
		fault |= bits[i].known * bits[i].odds < -FAULT_ODDS;
	tally->fault_share += (fault - tally->fault_share) / FAULT_MEMORY;
	tally->faults += fault;
	if (frame->idle)
		return;

	measure_speed(tally, bits, frame_begin(tally, frame));
	for (unsigned int i = 1; i < stop; i++)
		even ^= soft_bit_tone(&bits[i]) == MARK;
	tally->frames++;
	tally->even += even;
	tally->low_bit_set += soft_bit_tone(&bits[1]) == MARK;
	tally->top_bit_set += soft_bit_tone(&bits[stop - 1]) == MARK;
}

bool tally_makes_sense(const struct tally *tally)
{
	return tally->fault_share < SOUND_FAULT_SHARE;
}

void tally_fit(const struct tally *tally, struct fit *fit)
{
	fit->sound = tally->frames > 1 && tally->faults <= SOUND_FAULT_SHARE * tally->frames + 1;
	fit->ample = tally->frames * tally->framer->bits >= AMPLE_S * tally->framer->tones->baud;
	fit->merit = tally->merit;
}

static bool nearly_all(const struct tally *tally, unsigned int frames)
{
	return frames > FORMAT_SHARE * tally->frames;
}

static bool nearly_none(const struct tally *tally, unsigned int frames)
{
	return nearly_all(tally, tally->frames - frames);
}

void tally_fit_ascii(const struct tally *tally, struct fit *fit)
{
	unsigned int bits = tally->framer->bits - 2;

	/*
	 * Two misreadings fit as well as the truth, but leave a bit that never
	 * changes: one takes a second stop bit for data, and the other is
	 * upside down and takes the stop bit for the start.
	 */
	if ((bits > 7 && nearly_all(tally, tally->top_bit_set)) ||
	    nearly_all(tally, tally->low_bit_set) || nearly_none(tally, tally->low_bit_set))
		fit->merit *= MISREADING_MERIT;

	fit->data_bits = bits;
	fit->parity = PARITY_NONE;
	if (bits < 8 || (bits == 8 && nearly_none(tally, tally->top_bit_set)))
		return;
	if (nearly_all(tally, tally->even))
		fit->parity = PARITY_EVEN;
	else if (nearly_none(tally, tally->even))
		fit->parity = PARITY_ODD;
	if (fit->parity != PARITY_NONE)
		fit->data_bits--;
	else if (bits > 8)
		fit->sound = false;
}
