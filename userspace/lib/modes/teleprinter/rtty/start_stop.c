// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver for Baudot and ASCII. The framer places the characters, a few
 * behind the signal; their bits are weighed against the fading on both sides;
 * and a squelch holds back doubtful ones until what follows has vouched for them.
 * Before a doubtful frame is taken, the scout looks for a station off the tuning.
 */
#include <math.h>

#include "base/util.h"
#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/receiver.h"
#include "modes/teleprinter/rtty/framer.h"
#include "modes/teleprinter/rtty/pace.h"
#include "modes/teleprinter/rtty/sense.h"
#include "modes/teleprinter/rtty/squelch.h"
#include "modes/teleprinter/rtty/station.h"
#include "modes/teleprinter/shifts.h"
#include "modes/table.h"

/* How far decisions lag, in frames. */
#define STRONG_LAG 2
#define WEAK_LAG 4
#define UNATTENDED_LAG 8
#define UNATTENDED_BATCH 3 /* frames decided at a time */
#define STRONG_RATIO 70

#define CERTAIN_RATIO 10.0f /* signal over noise */
#define ONSET_BITS 3
#define ONSET_SHARE 0.5f /* of the signal to come, that its first frame must have */
#define ONSET_RISE 2.5f /* in power, out of the noise */
#define SILENT_BITS 2 /* that show the carrier to have dropped */
#define STRAY_ODDS 4.0f /* of mark in every bit, that make a character idle mark after all */

#define FRAMES_WEIGHED 4 /* the one in hand, and those after it */
#define BREAK_ODDS 12.0f /* against a stop bit, that make it no character at all */
#define REPAIR_ODDS 8.0f /* a bit this sure is not overruled by parity */

struct start_stop {
	struct receiver receiver;
	unsigned int data_bits; /* with parity */
	struct framer framer;
	struct levels levels;
	struct shifts shifts;
	struct carriage carriage;

	struct squelch squelch;
	struct sense sense;
	struct pace pace;
	struct station station;

	int64_t caller; /* the tick at which the last that the scout found began, until that is read; or 0 */
};

static bool is_baudot(const struct start_stop *rx)
{
	return rx->receiver.kind == &baudot_receiver;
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

static void print_character(void *context, const struct character *character)
{
	(is_baudot(context) ? print_baudot : print_ascii)(context, character);
}

static void start_stop_init(struct receiver *receiver)
{
	struct start_stop *rx = container_of(receiver, struct start_stop, receiver);
	const struct fsk_params *params = &receiver->params;

	rx->data_bits =
		is_baudot(rx) ? BAUDOT_BITS : params->data_bits + (params->parity != PARITY_NONE);
	framer_init(&rx->framer, &receiver->tones, rx->data_bits);
	squelch_init(&rx->squelch, print_character, rx);
	levels_init(&rx->levels, params->baud);
	shifts_init(&rx->shifts, params, &receiver->sink);
}

/* A station that stays in figures may well be in them still, after a fade. */
static void end_over(struct start_stop *rx)
{
	(rx->receiver.params.unshift_on_space ? shifts_restart : shifts_flush)(&rx->shifts);
}

static float mean_signal(const struct soft_bit *bits, size_t count)
{
	float sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += tone_power(&bits[i].heard, soft_bit_tone(&bits[i]));
	return sum / count;
}

static float frame_s(const struct start_stop *rx)
{
	return rx->framer.bits / rx->receiver.tones.baud;
}

static int64_t frame_begin(const struct start_stop *rx, const struct frame_place *frame)
{
	return frame->end - rx->framer.bits * BIT_TICKS;
}

/*
 * Noise just ahead of a signal, or a carrier that comes on in mid-frame, must not ride in on
 * it. The start bit may be weak if mark comes before it: the space tone may have faded.
 */
static bool is_false_start(const struct start_stop *rx, const struct frame_place *frame,
			   const struct soft_bit *bits, float coming, float noise)
{
	const struct tone_bit *lead = tones_at(&rx->receiver.tones, frame_begin(rx, frame));
	float certain = CERTAIN_RATIO * noise, least = ONSET_SHARE * coming;

	if (mean_signal(bits, rx->framer.bits) < MIN(least, certain))
		return true;
	if (tone_power(lead, MARK) > MAX(least, certain))
		return false;
	return mean_signal(bits, ONSET_BITS) < MIN(least, certain) ||
	       mean_signal(bits, 1) < MIN(least / 2, certain);
}

static unsigned int silent_bits(const struct start_stop *rx, int64_t from, int64_t to)
{
	unsigned int count = 0;

	for (int64_t tick = to; tick > from; tick -= BIT_TICKS)
		count += framer_is_silent(&rx->framer, tick);
	return count;
}

static struct glance get_bits(const struct start_stop *rx, const struct frame_place *frame,
			      struct soft_bit *bits)
{
	const struct tones *tones = &rx->receiver.tones;

	for (unsigned int i = 0; i < rx->framer.bits; i++) {
		unsigned int to_stop = rx->framer.bits - 1 - i;
		int64_t tick = frame->end - to_stop * BIT_TICKS;

		bits[i] = (struct soft_bit){ *tones_at(tones, MIN(tick, tones->now)),
					     frame->idle || !to_stop ? 1 :
					     i			     ? 0 :
								       -1 };
	}
	return station_glance(bits, rx->framer.bits);
}

/* Was the carrier off in it? A character that comes just when a machine's is due was sent. */
static bool is_silence(const struct start_stop *rx, const struct station *station,
		       const struct frame_place *frame, const struct glance *glance, int64_t after)
{
	int64_t begin = frame_begin(rx, frame);
	unsigned int silent = silent_bits(rx, begin, frame->end);

	if (frame->idle)
		return silent >= SILENT_BITS;
	if (station_fades(station) || framer_is_due(&rx->framer, begin - after))
		return false;
	return 2 * silent > rx->framer.bits || station_has_hole(station, glance) ||
	       (squelch_has_carrier(&rx->squelch) && power_steps(glance->peak, station->peak) &&
		glance->signal < CERTAIN_RATIO * glance->noise);
}

/*
 * Adds to @bits those of the next frames that are of the same station as the first.
 * Returns how many there are then, and gives the most signal that any frame has.
 */
static size_t look_ahead(const struct start_stop *rx, const struct frame_place *frames,
			 size_t count, const struct glance *first, struct soft_bit *bits,
			 float *coming)
{
	struct station station = rx->station;
	size_t used = rx->framer.bits;

	if (!frames->idle)
		station_read(&station, first, frame_s(rx));
	*coming = first->signal;
	for (size_t i = 1; i < MIN(count, FRAMES_WEIGHED); i++) {
		struct glance glance = get_bits(rx, &frames[i], bits + used);

		*coming = MAX(*coming, glance.signal);
		if (!is_silence(rx, &station, &frames[i], &glance, frames[i - 1].end) &&
		    !power_steps(first->peak, glance.peak))
			used += rx->framer.bits;
	}
	return used;
}

static void meet_station(struct start_stop *rx)
{
	levels_init(&rx->levels, rx->receiver.params.baud);
	rx->station = (struct station){ 0 };
	rx->pace = (struct pace){ 0 };
}

static bool is_new_station(const struct start_stop *rx, const struct glance *glance)
{
	bool carrier = squelch_has_carrier(&rx->squelch);

	if (!rx->squelch.signal && !carrier && glance->peak > ONSET_RISE * rx->station.peak)
		return true;
	return power_steps(glance->peak, rx->station.peak) &&
	       !(carrier && station_fades(&rx->station));
}

/* Weighs the first of @frames in the light of the others. Returns its signal over noise, or 0. */
static float weigh(struct start_stop *rx, const struct frame_place *frames, size_t count,
		   const struct glance *glance, struct soft_bit bits[LEVELS_MAX_BITS])
{
	float coming, noise;

	if (is_new_station(rx, glance))
		meet_station(rx);
	station_hear(&rx->station, glance);
	levels_weigh(&rx->levels, bits, look_ahead(rx, frames, count, glance, bits, &coming),
		     rx->framer.bits);

	noise = MAX(glance->noise, rx->levels.noise);
	if (!squelch_has_carrier(&rx->squelch) && is_false_start(rx, frames, bits, coming, noise))
		return 0;
	return mean_signal(bits, rx->framer.bits) / noise;
}

/* The framer takes a dip in idle mark for a start bit. The levels know better. */
static bool is_all_mark(const struct start_stop *rx, const struct soft_bit *bits)
{
	for (unsigned int i = 0; i < rx->framer.bits; i++)
		if (bits[i].odds < STRAY_ODDS)
			return false;
	return true;
}

static bool is_binary(const struct start_stop *rx, const struct character *character)
{
	unsigned int bits = hard_bits(rx, character) & ((1U << rx->receiver.params.data_bits) - 1);

	return !is_baudot(rx) && bits != '\r' && !is_plain_text((char)bits);
}

static void pass_on(struct start_stop *rx, const struct frame_place *frame,
		    const struct soft_bit *bits, float ratio)
{
	struct hearing hearing = { ratio, .idle = ratio == 0 || frame->idle };
	struct character character;

	for (unsigned int bit = 0; bit < rx->data_bits; bit++)
		character.odds[bit] = bits[bit + 1].odds;
	if (!frame->idle &&
	    (hard_bits(rx, &character) || bits[rx->framer.bits - 1].odds > -BREAK_ODDS))
		hearing.character = &character;
	hearing.sense = ratio > 0 ? sense_frame(&rx->sense, &rx->framer, frame, bits, ratio,
						is_binary(rx, &character)) :
				    sense_rest(&rx->sense);
	if (hearing.character && !rx->receiver.params.tuning.squelch) {
		print_character(rx, &character);
		hearing.character = NULL;
	}
	if (squelch_put(&rx->squelch, &hearing))
		end_over(rx);
	rx->receiver.signal = rx->squelch.signal;
	rx->receiver.occupied = rx->squelch.carrier.open;
	if (frame->idle)
		shifts_flush(&rx->shifts);
}

static void learn(struct start_stop *rx, const struct frame_place *frame,
		  const struct glance *glance, const struct soft_bit *bits)
{
	struct receiver *receiver = &rx->receiver;

	if (squelch_is_open(&rx->squelch))
		receiver->heard = frame->end;
	if (frame->idle || !squelch_has_carrier(&rx->squelch))
		return;
	station_read(&rx->station, glance, frame_s(rx));
	receiver->baud = pace_measure(&rx->pace, &receiver->tones, frame_begin(rx, frame), bits,
				      rx->framer.bits);
}

static void begin_caller(struct start_stop *rx)
{
	end_over(rx);
	squelch_restart(&rx->squelch);
	meet_station(rx);
	rx->caller = 0;
}

/* Takes the first of @frames. */
static void settle(struct start_stop *rx, const struct frame_place *frames, size_t count)
{
	struct soft_bit bits[LEVELS_MAX_BITS];
	struct glance glance = get_bits(rx, frames, bits);
	struct frame_place frame = *frames;
	float ratio = 0;
	bool silent;

	if (rx->caller && frame.end > rx->caller + SILENT_BITS * BIT_TICKS)
		begin_caller(rx);
	silent = is_silence(rx, &rx->station, &frame, &glance, rx->framer.taken);
	if (!station_fades(&rx->station) &&
	    (silent || silent_bits(rx, rx->framer.taken, frame_begin(rx, &frame)) >= SILENT_BITS))
		squelch_drop(&rx->squelch);
	if (!silent)
		ratio = weigh(rx, frames, count, &glance, bits);
	if (!frame.idle && (silent || is_all_mark(rx, bits))) {
		frame.idle = true;
		bits[0].known = 1;
	}
	pass_on(rx, &frame, bits, ratio);

	if (ratio > SQUELCH_CLEAR_RATIO)
		learn(rx, &frame, &glance, bits);
	rx->framer.slicer.fading = station_fades(&rx->station);
	framer_take(&rx->framer, &frame, ratio > SQUELCH_CLEAR_RATIO);
}

static bool is_doubtful(const struct start_stop *rx, const struct frame_place *frame)
{
	struct soft_bit bits[MAX_DATA_BITS + 2];
	struct glance glance;

	if (!squelch_is_open(&rx->squelch) || silent_bits(rx, rx->framer.taken, frame->end))
		return true;
	glance = get_bits(rx, frame, bits);
	return station_doubts(&rx->station, &glance);
}

/* A doubtful frame waits until @doubtful_until; and none is taken while the tuning is wrong. */
static void settle_until(struct start_stop *rx, int64_t until, int64_t doubtful_until)
{
	bool scouting = scout_can_serve(&rx->receiver.scout);
	struct frame_place frames[FRAMER_MAX_FRAMES];
	size_t count = framer_frames(&rx->framer, frames);

	for (size_t i = 0; i < count && frames[i].end <= until; i++) {
		if (scouting && !rx->caller && is_doubtful(rx, &frames[i]) &&
		    (scout_look(&rx->receiver.scout, rx->framer.taken) ||
		     frames[i].end > doubtful_until))
			break;
		settle(rx, frames + i, count - i);
	}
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
	if (tones->now % (batch * length) == 0 && !rx->receiver.scout.found_tick)
		settle_until(rx, tones->now - lag * length, tones->now - WEAK_LAG * length);
}

static void replay_tick(void *receiver)
{
	framer_tick(&((struct start_stop *)receiver)->framer);
}

static void start_stop_follow(struct receiver *receiver)
{
	struct start_stop *rx = container_of(receiver, struct start_stop, receiver);

	if (!receiver->scout.found_tick)
		return;
	rx->caller = receiver->scout.found_tick;
	framer_rewind(&rx->framer, rx->caller);
	scout_follow(&receiver->scout, replay_tick, rx);
}

static void start_stop_flush(struct receiver *receiver)
{
	struct start_stop *rx = container_of(receiver, struct start_stop, receiver);

	do {
		start_stop_follow(receiver);
		settle_until(rx, INT64_MAX, INT64_MAX);
	} while (receiver->scout.found_tick);
	squelch_flush(&rx->squelch);
	shifts_flush(&rx->shifts);
}

const struct receiver_kind baudot_receiver = {
	.size = sizeof(struct start_stop),
	.init = start_stop_init,
	.tick = start_stop_tick,
	.follow = start_stop_follow,
	.flush = start_stop_flush,
};

const struct receiver_kind ascii_receiver = {
	.size = sizeof(struct start_stop),
	.init = start_stop_init,
	.tick = start_stop_tick,
	.follow = start_stop_follow,
	.flush = start_stop_flush,
};
