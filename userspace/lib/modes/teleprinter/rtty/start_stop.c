// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver for Baudot and ASCII. The framer places the characters, a few
 * behind the signal; their bits are weighed against the fading on both sides;
 * and a squelch holds back doubtful ones until what follows has vouched for them.
 */
#include <math.h>

#include "base/util.h"
#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/receiver.h"
#include "modes/teleprinter/rtty/framer.h"
#include "modes/teleprinter/rtty/tally.h"
#include "modes/teleprinter/shifts.h"
#include "modes/table.h"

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
#define CERTAIN_RATIO 10.0f
#define ONSET_BITS 3
#define ONSET_SHARE 0.6f /* of the signal to come, that its first frame must have */

#define SQUELCH_OPEN_ODDS 10.0f
#define SQUELCH_CLOSE_ODDS (-14.0f)
#define SQUELCH_FRAME_ODDS 6.0f /* the most that one frame counts for */
#define SQUELCH_HOLD 32 /* frames */

#define FRAMES_WEIGHED 4 /* the one in hand, and those after it */
#define BREAK_ODDS 12.0f /* against a stop bit, that make it no character at all */
#define REPAIR_ODDS 8.0f /* a bit this sure is not overruled by parity */

struct character {
	float odds[MAX_DATA_BITS];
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

	struct tally tally;
};

static bool is_baudot(const struct start_stop *rx)
{
	return rx->receiver.kind == &baudot_receiver;
}

static void start_stop_init(struct receiver *receiver)
{
	struct start_stop *rx = container_of(receiver, struct start_stop, receiver);
	const struct fsk_params *params = &receiver->params;

	rx->data_bits =
		is_baudot(rx) ? BAUDOT_BITS : params->data_bits + (params->parity != PARITY_NONE);
	framer_init(&rx->framer, &receiver->tones, rx->data_bits);
	tally_init(&rx->tally, &rx->framer);
	levels_init(&rx->levels, params->baud);
	shifts_init(&rx->shifts, params, &receiver->sink);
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
	const struct fsk_params *params = &rx->receiver.params;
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
		carriage_print(&rx->carriage, &rx->receiver.sink, (char)bits);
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
		/* A station that stays in figures may well be in them still, after a fade. */
		if (receiver->signal)
			(receiver->params.unshift_on_space ? shifts_restart :
							     shifts_flush)(&rx->shifts);
		rx->held_count = 0;
		receiver->signal = false;
	} else {
		return;
	}
	rx->squelch_odds = 0;
}

static float mean_signal(const struct soft_bit *bits, size_t count)
{
	float sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += tone_power(&bits[i].heard, soft_bit_tone(&bits[i]));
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
	float least = ONSET_SHARE * mean_signal(bits, count) / noise;

	if (rx->receiver.signal || rx->squelch_odds >= SQUELCH_FRAME_ODDS)
		return ratio;
	if (MIN(ratio, mean_signal(bits, ONSET_BITS) / noise) < MIN(least, CERTAIN_RATIO) ||
	    mean_signal(bits, 1) / noise < MIN(least / 2, CERTAIN_RATIO))
		return 0;
	return ratio;
}

static void take_frame(struct start_stop *rx, const struct frame_place *frame,
		       const struct soft_bit *bits, float ratio)
{
	bool open = !rx->receiver.params.tuning.squelch;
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
		tally_merit(&rx->tally, &rx->receiver.yardstick, frame, bits);
	if (ratio > CLEAR_RATIO) {
		tally_frame(&rx->tally, frame, bits);
		rx->receiver.baud = rx->tally.baud;
		if (rx->receiver.signal && tally_makes_sense(&rx->tally))
			rx->receiver.heard = frame->end;
	}
	framer_take(&rx->framer, frame, ratio > CLEAR_RATIO);
}

/* Weighs and takes the first of @frames, in the light of the others. */
static void settle(struct start_stop *rx, const struct frame_place *frames, size_t count)
{
	const struct tones *tones = &rx->receiver.tones;
	struct soft_bit bits[LEVELS_MAX_BITS] = { 0 };
	unsigned int length = rx->framer.bits;

	count = MIN(count, FRAMES_WEIGHED);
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
	if (rx->receiver.params.tuning.search) {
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

static void start_stop_fit(const struct receiver *receiver, struct fit *fit)
{
	const struct start_stop *rx = container_of(receiver, struct start_stop, receiver);

	tally_fit(&rx->tally, fit);
	fit->sound &= receiver->heard > 0;
	if (!is_baudot(rx))
		tally_fit_ascii(&rx->tally, fit);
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
