// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver for Baudot and ASCII. The framer places the characters, a few
 * behind the signal; their bits are weighed against the fading on both sides;
 * and a squelch holds back doubtful ones until what follows has vouched for them.
 */
#include <math.h>

#include "base/util.h"
#include "modes/teleprinter/framer.h"
#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/receiver.h"
#include "modes/teleprinter/shifts.h"
#include "modes/text_modes.h"

#define MAX_DATA_BITS 9 /* with parity */

/* How far decisions lag, in frames. */
#define STRONG_LAG 2
#define WEAK_LAG 4
#define UNATTENDED_LAG 8
#define UNATTENDED_BATCH 3 /* frames decided at a time */
#define STRONG_RATIO 70

/* A frame's signal over noise: noise itself gives about 3, and 45 baud at -9 dB gives 9. */
#define AUDIBLE_RATIO 3.6f
#define CLEAR_RATIO 5.0f
#define ONSET_SHARE 0.6f /* of the signal to come, that its first frame must have */

#define SQUELCH_OPEN_ODDS 10.0f
#define SQUELCH_CLOSE_ODDS (-14.0f)
#define SQUELCH_FRAME_ODDS 6.0f /* the most that one frame counts for */
#define SQUELCH_HOLD 32 /* frames */

#define FAULT_ODDS 2.0f /* against a start or stop bit, that count as a fault */
#define BREAK_ODDS 12.0f /* against a stop bit, that make it no character at all */
#define SOUND_FAULT_SHARE 0.15f
#define FAULT_MEMORY 12.0f /* frames */
#define SPEED_KEEP 0.99f /* each frame */
#define REPAIR_ODDS 8.0f /* a bit this sure is not overruled by parity */
#define AMPLE_S 3 /* of characters */
#define MISREADING_MERIT 0.93
#define FORMAT_SHARE 0.85 /* of characters that must agree with a format */

struct character {
	float odds[MAX_DATA_BITS];
};

struct tally {
	double merit;
	unsigned int frames;
	unsigned int faults;
	unsigned int even;
	unsigned int top_bit_set;
	unsigned int low_bit_set;
};

struct start_stop {
	struct receiver receiver;
	unsigned int data_bits; /* with parity */
	struct framer framer;
	struct levels levels;
	struct shifts shifts;
	struct carriage carriage;

	float squelch_odds; /* since it was last sure */
	struct character held[SQUELCH_HOLD];
	size_t held_count;

	float fault_share;
	float lateness; /* of edges, against their place in the frame: sums for the slope */
	float spread;
	struct tally tally;
};

static bool is_baudot(const struct start_stop *rx)
{
	return rx->receiver.kind == &baudot_receiver;
}

static void start_stop_init(struct receiver *receiver)
{
	struct start_stop *rx = container_of(receiver, struct start_stop, receiver);
	const struct text_params *params = &receiver->params;

	rx->data_bits =
		is_baudot(rx) ? BAUDOT_BITS : params->data_bits + (params->parity != PARITY_NONE);
	framer_init(&rx->framer, &receiver->tones, rx->data_bits);
	levels_init(&rx->levels, params->baud);
	shifts_init(&rx->shifts, params, &receiver->events);
}

static unsigned int hard_bits(const struct start_stop *rx, const struct character *character)
{
	unsigned int bits = 0;

	for (unsigned int bit = 0; bit < rx->data_bits; bit++)
		bits |= (unsigned int)(character->odds[bit] > 0) << bit;
	return bits;
}

static void print_baudot(struct start_stop *rx, const struct character *character)
{
	float odds[BAUDOT_CODES] = { 0 };

	for (unsigned int code = 0; code < BAUDOT_CODES; code++)
		for (unsigned int bit = 0; bit < BAUDOT_BITS; bit++)
			odds[code] += code >> bit & 1 ? character->odds[bit] : 0;
	shifts_put(&rx->shifts, odds, false);
}

static void print_ascii(struct start_stop *rx, const struct character *character)
{
	const struct text_params *params = &rx->receiver.params;
	unsigned int bits = hard_bits(rx, character), weakest = 0;

	if (params->parity != PARITY_NONE &&
	    __builtin_parity(bits) != (params->parity == PARITY_ODD)) {
		for (unsigned int bit = 1; bit < rx->data_bits; bit++)
			if (fabsf(character->odds[bit]) < fabsf(character->odds[weakest]))
				weakest = bit;
		bits = fabsf(character->odds[weakest]) < REPAIR_ODDS ? bits ^ 1U << weakest :
								       LOST_CHARACTER;
	}
	bits &= (1U << params->data_bits) - 1;
	if (bits)
		carriage_print(&rx->carriage, &rx->receiver.events, (char)bits);
}

static void print_held(struct start_stop *rx)
{
	for (size_t i = 0; i < rx->held_count; i++)
		(is_baudot(rx) ? print_baudot : print_ascii)(rx, &rx->held[i]);
	rx->held_count = 0;
}

static void squelch(struct start_stop *rx, float ratio)
{
	struct receiver *receiver = &rx->receiver;

	rx->squelch_odds += MIN(ratio - CLEAR_RATIO, SQUELCH_FRAME_ODDS);
	if (rx->squelch_odds > (receiver->signal ? 0 : SQUELCH_OPEN_ODDS)) {
		print_held(rx);
		receiver->signal = true;
	} else if (rx->squelch_odds < (receiver->signal ? SQUELCH_CLOSE_ODDS : 0) ||
		   rx->held_count == SQUELCH_HOLD) {
		if (receiver->signal)
			shifts_restart(&rx->shifts);
		rx->held_count = 0;
		receiver->signal = false;
	} else {
		return;
	}
	rx->squelch_odds = 0;
}

static enum tone tone_of(const struct soft_bit *bit)
{
	return soft_bit_odds(bit) > 0 ? MARK : SPACE;
}

static float mean_signal(const struct soft_bit *bits, size_t count)
{
	float sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += tone_power(&bits[i].heard, tone_of(&bits[i]));
	return sum / count;
}

static float frame_noise(const struct start_stop *rx, const struct soft_bit *bits)
{
	float sum = 0;

	for (unsigned int i = 0; i < rx->framer.bits; i++)
		sum += tone_noise(&bits[i].heard, tone_stronger(&bits[i].heard));
	return MAX(sum / rx->framer.bits, rx->levels.noise);
}

/*
 * The signal over the noise in the first frame of @count bits. Noise just ahead
 * of a signal, or a carrier that comes on in mid-frame, must not ride in on it.
 */
static float frame_ratio(const struct start_stop *rx, const struct soft_bit *bits, size_t count)
{
	float noise = frame_noise(rx, bits), ratio = mean_signal(bits, rx->framer.bits) / noise;
	float coming = mean_signal(bits, count) / noise;

	if (rx->receiver.signal || rx->squelch_odds >= SQUELCH_FRAME_ODDS)
		return ratio;
	if (ratio < MIN(ONSET_SHARE * coming, 2 * CLEAR_RATIO) ||
	    mean_signal(bits, 3) / noise < MIN(ONSET_SHARE * coming, 2 * CLEAR_RATIO) ||
	    mean_signal(bits, 1) / noise < MIN(ONSET_SHARE * coming / 2, 2 * CLEAR_RATIO))
		return 0;
	return ratio;
}

/* Rising and falling edges are fitted apart, so that bias does not pass for speed. */
static void measure_speed(struct start_stop *rx, const struct soft_bit *bits, int64_t begin)
{
	const struct tones *tones = &rx->receiver.tones;
	float sum[TONES] = { 0 }, place[TONES] = { 0 }, late[TONES] = { 0 };

	rx->lateness *= SPEED_KEEP;
	rx->spread *= SPEED_KEEP;
	for (unsigned int i = 0; i < rx->framer.bits; i++) {
		int64_t edge = begin + i * BIT_TICKS;
		enum tone tone = tone_of(&bits[i]);
		float before = tone_balance(tones_at(tones, edge));
		float after = tone_balance(&bits[i].heard), step = before - after;
		float middle = tone_balance(tones_at(tones, edge + BIT_TICKS / 2));
		float lateness = (middle - (before + after) / 2) * step;

		if (tone == (i ? tone_of(&bits[i - 1]) : MARK))
			continue;
		sum[tone] += step * step;
		place[tone] += step * step * i;
		late[tone] += lateness;
		rx->lateness += lateness * i;
		rx->spread += step * step * i * i;
	}
	for (int tone = 0; tone < TONES; tone++) {
		rx->lateness -= late[tone] * place[tone] / (sum[tone] + TONES_SILENCE);
		rx->spread -= place[tone] * place[tone] / (sum[tone] + TONES_SILENCE);
	}
	if (rx->spread > tones->signal)
		rx->receiver.baud =
			tones->baud / (1 + CLAMP(rx->lateness / rx->spread, -0.1f, 0.1f));
}

/* The odds against noise of one bit of @power, if each bit fades by itself. */
static double bit_merit(const struct yardstick *yardstick, double baud, double power)
{
	double noise = yardstick->noise_per_baud * baud, ratio = yardstick->signal / noise;

	return power / noise * ratio / (1 + ratio) - log1p(ratio);
}

/* Idle mark says nothing of the speed, so it earns the same at any. */
static double idle_merit(const struct start_stop *rx, double power)
{
	const struct yardstick *yardstick = &rx->receiver.yardstick;
	double baud = rx->receiver.params.baud, slowest = yardstick->slowest_baud;

	return bit_merit(yardstick, slowest, power - yardstick->noise_per_baud * (baud - slowest)) *
	       slowest / baud;
}

static void add_merit(struct start_stop *rx, const struct frame_place *frame,
		      const struct soft_bit *bits)
{
	const struct receiver *receiver = &rx->receiver;
	int64_t gap = frame->end - rx->framer.bits * BIT_TICKS - rx->framer.taken;
	double merit = frame->idle ? 0 : -M_LN2 * rx->framer.bits;

	for (unsigned int i = 0; i < rx->framer.bits; i++) {
		float power = tone_power(&bits[i].heard, tone_of(&bits[i]));

		merit += frame->idle ?
				 idle_merit(rx, power) :
				 bit_merit(&receiver->yardstick, receiver->params.baud, power);
	}
	/* Where frames overlap, what was counted twice comes off. */
	for (int64_t i = 1; i <= MAX(gap, -gap); i++) {
		int64_t tick = rx->framer.taken + (gap > 0 ? i : 0);

		merit += idle_merit(rx, tone_power(tones_at(&receiver->tones, tick), MARK)) /
			 (gap > 0 ? BIT_TICKS : -BIT_TICKS);
	}
	rx->tally.merit += MAX(merit, 0);
}

static bool gap_has_space(const struct start_stop *rx, int64_t end)
{
	const struct tones *tones = &rx->receiver.tones;

	for (int64_t tick = rx->framer.taken + 1; tick <= end; tick++) {
		const struct tone_bit *bit = tones_at(tones, tick);

		if (tone_power(bit, SPACE) - tone_power(bit, MARK) > tones->signal / 2)
			return true;
	}
	return false;
}

static void tally_frame(struct start_stop *rx, const struct frame_place *frame,
			const struct soft_bit *bits, unsigned int value)
{
	int64_t begin = frame->end - rx->framer.bits * BIT_TICKS;
	bool fault = gap_has_space(rx, begin);

	for (unsigned int i = 0; i < rx->framer.bits; i++)
		fault |= bits[i].known * bits[i].odds < -FAULT_ODDS;
	rx->fault_share += (fault - rx->fault_share) / FAULT_MEMORY;
	if (rx->fault_share < SOUND_FAULT_SHARE && rx->receiver.signal)
		rx->receiver.heard = frame->end;
	rx->tally.faults += fault;
	if (frame->idle)
		return;

	measure_speed(rx, bits, begin);
	rx->tally.frames++;
	rx->tally.even += !__builtin_parity(value);
	rx->tally.low_bit_set += value & 1;
	rx->tally.top_bit_set += value >> (rx->data_bits - 1);
}

static void take_frame(struct start_stop *rx, const struct frame_place *frame,
		       const struct soft_bit *bits, float ratio)
{
	bool open = !rx->receiver.params.squelch;
	struct character character;

	for (unsigned int bit = 0; bit < rx->data_bits; bit++)
		character.odds[bit] = bits[bit + 1].odds;
	if (!frame->idle && (open || ratio > AUDIBLE_RATIO) &&
	    (hard_bits(rx, &character) || bits[rx->framer.bits - 1].odds > -BREAK_ODDS))
		rx->held[rx->held_count++] = character;
	if (open)
		print_held(rx);
	squelch(rx, ratio);
	if (frame->idle)
		shifts_flush(&rx->shifts);

	if (rx->receiver.yardstick.signal > 0)
		add_merit(rx, frame, bits);
	if (ratio > CLEAR_RATIO)
		tally_frame(rx, frame, bits, hard_bits(rx, &character));
	framer_take(&rx->framer, frame, ratio > CLEAR_RATIO);
}

/* Weighs and takes the first of @frames, in the light of the others. */
static void settle(struct start_stop *rx, const struct frame_place *frames, size_t count)
{
	const struct tones *tones = &rx->receiver.tones;
	struct soft_bit bits[LEVELS_MAX_BITS] = { 0 };
	unsigned int length = rx->framer.bits;

	count = MIN(count, 4);
	for (size_t i = 0; i < count * length; i++) {
		const struct frame_place *frame = &frames[i / length];
		unsigned int to_stop = length - 1 - i % length;
		int64_t tick = frame->end - to_stop * BIT_TICKS;

		bits[i].heard = *tones_at(tones, MIN(tick, tones->now));
		bits[i].known = frame->idle || !to_stop ? 1 : i % length ? 0 : -1;
	}
	levels_weigh(&rx->levels, bits, count * length, length);
	take_frame(rx, frames, bits, frame_ratio(rx, bits, count * length));
}

static void settle_until(struct start_stop *rx, int64_t tick)
{
	struct frame_place frames[FRAMER_MAX_FRAMES];
	size_t count = framer_frames(&rx->framer, frames);

	for (size_t i = 0; i < count && frames[i].end <= tick; i++)
		settle(rx, frames + i, count - i);
}

static void start_stop_tick(void *receiver)
{
	struct start_stop *rx = receiver;
	const struct tones *tones = &rx->receiver.tones;
	int length = (int)rx->framer.bits * BIT_TICKS, lag = WEAK_LAG, batch = 1;

	framer_tick(&rx->framer);
	if (rx->receiver.params.search) {
		lag = UNATTENDED_LAG;
		batch = UNATTENDED_BATCH;
	} else if (tones->signal > STRONG_RATIO * tones->noise) {
		lag = STRONG_LAG;
	}
	if (tones->now % (batch * length) == 0)
		settle_until(rx, tones->now - lag * length);
}

static void start_stop_flush(struct receiver *receiver)
{
	struct start_stop *rx = container_of(receiver, struct start_stop, receiver);

	settle_until(rx, INT64_MAX);
	shifts_flush(&rx->shifts);
}

static void guess_format(const struct start_stop *rx, struct fit *fit)
{
	const struct tally *tally = &rx->tally;
	double most = FORMAT_SHARE * tally->frames;

	fit->data_bits = rx->data_bits;
	fit->parity = PARITY_NONE;
	if (rx->data_bits < 8 || (rx->data_bits == 8 && tally->frames - tally->top_bit_set > most))
		return;
	if (tally->even > most)
		fit->parity = PARITY_EVEN;
	else if (tally->frames - tally->even > most)
		fit->parity = PARITY_ODD;
	if (fit->parity != PARITY_NONE || rx->data_bits > 8)
		fit->data_bits--;
}

static void start_stop_fit(const struct receiver *receiver, struct fit *fit)
{
	const struct start_stop *rx = container_of(receiver, struct start_stop, receiver);
	const struct tally *tally = &rx->tally;

	fit->sound = receiver->heard && tally->frames > 1 &&
		     tally->faults <= SOUND_FAULT_SHARE * tally->frames + 1;
	fit->merit = tally->merit;
	fit->ample = tally->frames * rx->framer.bits >= AMPLE_S * receiver->params.baud;
	if (is_baudot(rx))
		return;

	/*
	 * Two misreadings fit as well as the truth, but leave a bit that never changes:
	 * one takes a second stop bit for data, and the other is upside down
	 * and takes the stop bit for the start.
	 */
	if ((rx->data_bits > 7 && tally->top_bit_set > FORMAT_SHARE * tally->frames) ||
	    MAX(tally->low_bit_set, tally->frames - tally->low_bit_set) >
		    FORMAT_SHARE * tally->frames)
		fit->merit *= MISREADING_MERIT;
	guess_format(rx, fit);
}

static const double ascii_bauds[] = { 110, 300, 0 };

const struct receiver_kind baudot_receiver = {
	.size = sizeof(struct start_stop),
	.init = start_stop_init,
	.tick = start_stop_tick,
	.flush = start_stop_flush,
	.fit = start_stop_fit,
	.bauds = rtty_bauds,
	.narrow_shift_hz = 85,
};

const struct receiver_kind ascii_receiver = {
	.size = sizeof(struct start_stop),
	.init = start_stop_init,
	.tick = start_stop_tick,
	.flush = start_stop_flush,
	.fit = start_stop_fit,
	.bauds = ascii_bauds,
	.narrow_shift_hz = 200,
	.has_formats = true,
};
