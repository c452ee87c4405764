// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copies an ARQ contact between two other stations. A block is three good words
 * with a gap after them, at a place in the 450 ms cycle where the two cycles
 * before and after fit best too. It needs no lock, so it follows a changeover at
 * once. The control signal ahead of a block gives its number, which tells a
 * repeat from the same text twice; if that is not heard, equal blocks are repeats.
 */
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/burst.h"
#include "modes/teleprinter/tuner.h"
#include "modes/text_modes.h"

#define CYCLES_AROUND 2
#define RIVAL_TICKS (BLOCK_TICKS - 2 * BIT_TICKS)
#define DRIFT_TICKS 3 /* in a cycle */
#define LAG_TICKS (CYCLES_AROUND * (CYCLE_TICKS + DRIFT_TICKS) + BLOCK_TICKS)
#define PEAK_TICKS (BIT_TICKS / 2)
#define FIT_HISTORY 4096
#define LEAST_ODDS 4.0f /* lower than a station's own: a listener cannot ask again */
#define QUIET_BITS 3
#define QUIET_SHARE 0.3f
#define SIGNAL_TICKS (4 * CYCLE_TICKS)
#define BLOCK_ODDS 100
#define AMPLE_BLOCKS 5

struct listener {
	struct receiver receiver;
	struct burst_gate gate;
	struct baudot_reader reader;
	float word_fits[FIT_HISTORY];
	float word_powers[FIT_HISTORY];
	int64_t looked; /* the last tick at which a block has been looked for */
	unsigned int blocks;

	uint8_t last_block[BLOCK_WORDS];
	uint8_t last_number;
	char first_letters[3]; /* of a call */
	char called[SELCALL_LENGTH + 1];
};

static void listen_init(struct receiver *receiver)
{
	struct listener *listener = container_of(receiver, struct listener, receiver);

	listener->gate = (struct burst_gate){ &receiver->tones, LEAST_ODDS };
	listener->last_block[0] = SYMBOL_BAD;
}

/*
 * It does not depend on the level, so that a strong station does not hide a weak
 * one. What follows counts against it, or the carrier ahead of a block could
 * pass for its first bit.
 */
static float block_fit(const struct listener *listener, int64_t end)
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

		fit -= MIN(next->level[tone_stronger(next)] / 2, fit / (BLOCK_WORDS * WORD_BITS));
	}
	return fit / sqrtf(power);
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

static int64_t recurrence(const struct listener *listener, int64_t end, int cycles)
{
	return peak_near(listener, end + cycles * CYCLE_TICKS, MAX(cycles, -cycles) * DRIFT_TICKS);
}

static float support(const struct listener *listener, int64_t end)
{
	float sum = block_fit(listener, end);

	for (int cycles = -CYCLES_AROUND; cycles <= CYCLES_AROUND; cycles++)
		sum += block_fit(listener, recurrence(listener, end, cycles));
	return sum;
}

static bool is_block(const struct listener *listener, int64_t end, uint8_t block[BLOCK_WORDS])
{
	struct burst_gate gate = { &listener->receiver.tones, LEAST_ODDS };

	if (end > gate.tones->now || !burst_read(&gate, end, BLOCK_WORDS, block))
		return false;
	for (int64_t tick = end + QUIET_BITS * BIT_TICKS; tick < end + CYCLE_TICKS - BLOCK_TICKS;
	     tick += BIT_TICKS)
		if (tick > gate.tones->now ||
		    burst_power(gate.tones, tick, QUIET_BITS) < QUIET_SHARE * gate.signal)
			return true;
	return false;
}

static bool is_in_step(const struct listener *listener, int64_t end)
{
	float here = support(listener, end);
	uint8_t block[BLOCK_WORDS];

	for (int ticks = -RIVAL_TICKS; ticks <= RIVAL_TICKS; ticks += BIT_TICKS)
		if (ticks &&
		    support(listener, peak_near(listener, end + ticks, PEAK_TICKS - 1)) > here)
			return false;
	for (int cycles = -CYCLES_AROUND; cycles <= CYCLES_AROUND; cycles++)
		if (cycles && is_block(listener, recurrence(listener, end, cycles), block))
			return true;
	return false;
}

static void follow_call(struct listener *listener, const uint8_t block[BLOCK_WORDS])
{
	char call[SELCALL_LENGTH + 1] = "";

	if (block[1] == SYMBOL_RQ) {
		listener->first_letters[0] = baudot_letter(block[0]);
		listener->first_letters[1] = baudot_letter(block[2]);
	} else if (block[2] == SYMBOL_RQ) {
		append(call, sizeof(call), "%s%c%c", listener->first_letters,
		       baudot_letter(block[0]), baudot_letter(block[1]));
	}
	if (strlen(call) == SELCALL_LENGTH && strcmp(call, listener->called) != 0) {
		memcpy(listener->called, call, sizeof(call));
		events_report(&listener->receiver.events, "a call to %s", call);
	}
}

static void end_turn(struct listener *listener)
{
	if (listener->reader.carriage.mid_line)
		carriage_print(&listener->reader.carriage, &listener->receiver.events, '\n');
	listener->reader = (struct baudot_reader){ 0 };
	listener->last_block[0] = SYMBOL_BAD;
}

static void read_text(struct listener *listener, int64_t end, const uint8_t block[BLOCK_WORDS])
{
	struct receiver *receiver = &listener->receiver;
	int64_t control_end;
	uint8_t number = burst_find_control(&listener->gate, end - CYCLE_TICKS + WORD_TICKS,
					    end - BLOCK_TICKS, &control_end);
	bool renumbered = number != SYMBOL_BAD && listener->last_number != SYMBOL_BAD &&
			  number != listener->last_number;

	if (!renumbered && !memcmp(block, listener->last_block, BLOCK_WORDS)) {
		listener->last_number = MIN(number, listener->last_number);
		return;
	}
	memcpy(listener->last_block, block, BLOCK_WORDS);
	listener->last_number = number;
	for (int i = 0; i < BLOCK_WORDS; i++)
		if (block[i] != SYMBOL_BETA)
			baudot_read(&listener->reader, &receiver->params, &receiver->events,
				    block[i]);
}

static void look_at(struct listener *listener, int64_t end)
{
	struct receiver *receiver = &listener->receiver;
	float fit = block_fit(listener, end);
	uint8_t block[BLOCK_WORDS];

	receiver->signal &= end < receiver->heard + SIGNAL_TICKS;
	if (fit <= block_fit(listener, end - 1) || fit < block_fit(listener, end + 1) ||
	    end < receiver->heard + BLOCK_TICKS || peak_near(listener, end, PEAK_TICKS) != end ||
	    !is_block(listener, end, block) || !is_in_step(listener, end))
		return;

	receiver->signal = true;
	receiver->heard = end;
	listener->blocks++;
	if (block_is_text(block))
		read_text(listener, end, block);
	else if (!memcmp(block, handing_block, BLOCK_WORDS) ||
		 !memcmp(block, ending_block, BLOCK_WORDS))
		end_turn(listener);
	else
		follow_call(listener, block);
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
	look_until(listener, tones->now - LAG_TICKS);
}

static void listen_flush(struct receiver *receiver)
{
	look_until(container_of(receiver, struct listener, receiver),
		   receiver->tones.now - 2 * BIT_TICKS);
}

static void listen_fit(const struct receiver *receiver, struct fit *fit)
{
	const struct listener *listener = container_of(receiver, struct listener, receiver);

	fit->sound = listener->blocks > 1;
	fit->ample = listener->blocks >= AMPLE_BLOCKS;
	fit->merit = listener->blocks * BLOCK_ODDS;
}

const struct receiver_kind listen_receiver = {
	.size = sizeof(struct listener),
	.init = listen_init,
	.tick = listen_tick,
	.flush = listen_flush,
	.fit = listen_fit,
	.bauds = amtor_bauds,
};

static struct text_modem *listen_create(const struct text_params *params,
					const struct text_events *events)
{
	struct tuner *tuner = xcalloc(1, sizeof(*tuner));

	tuner_init(tuner, &amtor_listen_mode, &listen_receiver, params, events);
	return &tuner->modem;
}

static void listen_command(struct text_modem *modem, enum text_command command)
{
	if (command == TEXT_START)
		events_report(&container_of(modem, struct tuner, modem)->events,
			      "listen mode does not transmit");
}

static bool listen_transmit(struct text_modem *modem, struct text_burst *burst)
{
	(void)modem;
	(void)burst;
	return false;
}

const struct text_mode amtor_listen_mode = {
	.name = "amtor-listen",
	.defaults = { TELEPRINTER_DEFAULTS, .baud = AMTOR_BAUD },
	.can_send = baudot_can_send,
	.create = listen_create,
	.destroy = tuner_destroy,
	.configure = tuner_configure,
	.receive = tuner_receive,
	.flush = tuner_flush,
	.command = listen_command,
	.transmit = listen_transmit,
	.status = tuner_status,
};
