// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * AMTOR ARQ as a text mode: the timing of the 450 ms cycle, on the sample clock.
 *
 * Each cycle is anchored at the end of the master's burst. The master sets the
 * anchors and follows how long the answers take; the slave follows the anchors
 * and answers after a fixed delay, the shortest that its host can keep. A burst
 * that can no longer leave on time is left out, which costs one repeat.
 */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/steady.h"
#include "modes/teleprinter/amtor/arq_ear.h"
#include "modes/teleprinter/amtor/arq_link.h"
#include "modes/teleprinter/amtor/call.h"
#include "modes/teleprinter/modulator.h"
#include "modes/teleprinter/receiver.h"
#include "modes/table.h"
#include "modes/teleprinter/amtor/contact.h"
#include "modes/teleprinter/options.h"

#define TICK_SAMPLES ((double)TEXT_RATE_HZ / AMTOR_BAUD / BIT_TICKS)
#define MS(ms) ((ms) * (AMTOR_BAUD * BIT_TICKS / 1000.0)) /* in ticks */

#define GAP_TICKS (CYCLE_TICKS - BLOCK_TICKS)
#define LEAD MS(20) /* of carrier, while the transmitter settles */
#define SHORTEST_LEAD MS(4)
#define USUAL_ANSWER MS(50)
#define HASTY_ANSWER MS(35) /* for the longest paths */
#define SLOWEST_ANSWER MS(130)
#define UNHURRIED_ANSWER MS(100)
#define HOST_JITTER MS(4) /* allowed for, unless the usual answer can be kept without */
#define CALLS_A_DELAY 3 /* answered in vain, before another delay is tried */

#define TIMING_GAIN 0.3

#define PHASE_STEP 0.4 /* turns from one burst to the next, so that a splice of two shows */

#define MUTE_BLOCK 120 /* samples */
#define LONGEST_HOST_STEP 600 /* samples; a longer one is a stall */

struct arq {
	struct modem modem;
	struct fsk_params params;
	struct sink sink;
	struct arq_link link;
	struct tones tones;
	struct arq_ear ear;

	/* In samples. */
	uint64_t received;
	uint64_t origin; /* at which the tones began */
	uint64_t last_asked; /* what had been received when the host last asked for a burst */
	uint64_t host_step; /* between its askings */
	uint64_t host_lag; /* from the last sample received to the first playable */
	uint64_t keyed_from;
	uint64_t keyed_until;
	uint64_t deaf_until; /* to calls */

	/* In ticks. */
	double anchor; /* of the cycle to be heard next */
	double answer; /* from the anchor to the slave's burst */
	int answered; /* -1: the last cycle is heard but not answered; 1: the next one is answered */
	bool timed; /* the anchor is set */
	bool checking_rq; /* a master's RQ may be the first of three */
	uint8_t first_control; /* heard while calling */
	double first_answer;
	struct call_watch watch;

	struct steady steady;
	struct modulator modulator;
	struct fsk_params sending; /* the tones of the burst on the air */
	double phase; /* with which it began, in turns */
	uint32_t bits;
	unsigned int bit_count; /* still to be loaded */
};

static struct arq *to_arq(const struct modem *modem)
{
	return container_of(modem, struct arq, modem);
}

static double sample_of(const struct arq *arq, double tick)
{
	return (double)arq->origin + tones_sample(&arq->tones, tick);
}

static double tick_of(const struct arq *arq, uint64_t sample)
{
	return ((double)sample - sample_of(arq, 0)) / TICK_SAMPLES;
}

static void arq_configure(struct modem *modem, const void *params)
{
	struct arq *arq = to_arq(modem);
	struct fsk_params wanted = *(const struct fsk_params *)params;

	wanted.baud = AMTOR_BAUD;
	wanted.tuning.search = 0;
	if (wanted.unanswered)
		*wanted.own_selcall = '\0';
	if (tuning_differs(&arq->params, &wanted)) {
		arq->anchor -= (double)(arq->received - arq->origin) / TICK_SAMPLES;
		arq->origin = arq->received;
		arq->watch = (struct call_watch){ 0 };
		arq->ear.gap = 0;
		tones_init(&arq->tones, &wanted);
	}
	arq->params = wanted;
}

static struct modem *arq_create(const struct mode *mode, const void *params,
				const struct sink *sink)
{
	struct arq *arq = calloc(1, sizeof(*arq));

	if (!arq)
		return NULL;
	arq->modem.mode = mode;
	arq->sink = *sink;
	arq_ear_init(&arq->ear, &arq->tones);
	arq_link_init(&arq->link, &arq->params, &arq->sink);
	arq_configure(&arq->modem, params);
	return &arq->modem;
}

static void arq_destroy(struct modem *modem)
{
	free(modem);
}

/* Where the other station's next burst should end. */
static double slot_end(const struct arq *arq)
{
	if (arq_link_is_calling(&arq->link))
		return arq->anchor + GAP_TICKS;
	if (!arq->link.master)
		return arq->anchor;
	return arq->anchor + arq->answer + (double)arq_link_words_in(&arq->link) * WORD_TICKS;
}

/* It takes the same control signal at the same place twice. */
static uint8_t hear_answer_to_call(struct arq *arq)
{
	int64_t anchor = llround(arq->anchor), end;
	uint8_t control =
		arq_ear_find_control(&arq->ear, anchor + WORD_TICKS, anchor + GAP_TICKS, &end);
	double answer = (double)(end - WORD_TICKS) - arq->anchor;

	if (control == SYMBOL_BAD)
		return SYMBOL_BAD;
	if (control != arq->first_control || fabs(answer - arq->first_answer) > SLACK_TICKS) {
		arq->first_control = control;
		arq->first_answer = answer;
		return SYMBOL_BAD;
	}
	arq->answer = (arq->first_answer + answer) / 2;
	arq_ear_meet(&arq->ear, end, WORD_BITS);
	return control;
}

/* A burst is read once its end has shown. */
static bool can_hear(const struct arq *arq)
{
	int64_t expected = llround(slot_end(arq)), latest = arq->tones.now - EDGE_TICKS;

	if (arq_link_is_calling(&arq->link))
		return latest >= expected;
	return latest >= expected &&
	       latest >= burst_align(&arq->tones, expected, arq_link_words_in(&arq->link),
				     SLACK_TICKS);
}

/* The latest that a master's next burst can begin. A slave's always leaves room. */
static double own_start(const struct arq *arq)
{
	if (!arq->link.master)
		return INFINITY;
	return arq->anchor + CYCLE_TICKS - (double)arq_link_words_out(&arq->link) * WORD_TICKS -
	       SHORTEST_LEAD;
}

static void hear_burst(struct arq *arq, uint8_t symbols[BLOCK_WORDS])
{
	size_t words = arq_link_words_in(&arq->link);
	double expected = slot_end(arq);
	int64_t end = burst_align(&arq->tones, llround(expected), words, SLACK_TICKS);
	bool taking = arq->link.state == ARQ_HANDING;

	arq->first_control = SYMBOL_BAD;
	if (arq_ear_read(&arq->ear, end, words, taking, own_start(arq), symbols))
		*(arq->link.master ? &arq->answer : &arq->anchor) +=
			TIMING_GAIN * ((double)end - expected);
}

/*
 * The master of a contact that we have left may go on calling for @cycles. Its calls would
 * be answered as new, and the answer might pass for an acknowledgement.
 */
static void ignore_calls(struct arq *arq, unsigned int cycles)
{
	arq->deaf_until =
		arq->received + (uint64_t)((cycles + LONGEST_LOOP) * CYCLE_TICKS * TICK_SAMPLES);
}

static void hear_cycle(struct arq *arq)
{
	struct arq_heard heard = { .symbols = { SYMBOL_BAD, SYMBOL_BAD, SYMBOL_BAD } };
	bool handing = arq->link.state == ARQ_HANDING, slave = !arq->link.master;

	if (arq_link_is_calling(&arq->link))
		heard.symbols[0] = hear_answer_to_call(arq);
	else
		hear_burst(arq, heard.symbols);
	heard.strong = arq_ear_is_strong(&arq->ear);
	heard.loud = heard.strong && arq_ear_heard_station(&arq->ear);
	arq_link_hear(&arq->link, &heard, arq->received);

	arq->anchor += CYCLE_TICKS;
	arq->answered = MAX(arq->answered - 1, -1);
	arq->timed = arq->link.state != ARQ_STANDBY;
	arq->checking_rq = handing && slave && arq->link.state == ARQ_IRS;
	if (arq->checking_rq)
		arq->answered = MAX(arq->answered, 0);
	if (arq_link_in_contact(&arq->link))
		arq->deaf_until = 0; /* the last contact no longer counts */
	if (slave && arq->link.failed)
		ignore_calls(arq, REPHASE_AFTER);
}

/* Some masters take the turn with three RQ where one would be, which moves the cycle on. */
static void check_rq(struct arq *arq)
{
	int64_t end = llround(arq->anchor) - CYCLE_TICKS + 2 * WORD_TICKS;
	uint8_t symbols[2];

	if (arq->tones.now < end)
		return;
	arq->checking_rq = false;
	if (burst_read(&arq->ear.gate, end, 2, symbols) && symbols[0] == SYMBOL_RQ &&
	    symbols[1] == SYMBOL_RQ)
		arq->anchor += 2 * WORD_TICKS;
}

/*
 * If the host is too slow for any delay, a short one is used, and answers are blind. An answer
 * that does no good may be late, or early: a sound server can overstate its latency.
 */
static double choose_answer_delay(const struct arq *arq)
{
	double filter_lag = -tones_sample(&arq->tones, 0);
	double needed = (filter_lag + (double)(arq->host_step + arq->host_lag)) / TICK_SAMPLES +
			EDGE_TICKS + SHORTEST_LEAD;
	double ample = needed + HOST_JITTER;
	double first = needed <= USUAL_ANSWER || ample > SLOWEST_ANSWER ? USUAL_ANSWER : ample;
	const double delays[] = { first, HASTY_ANSWER, UNHURRIED_ANSWER, USUAL_ANSWER };

	return delays[arq->link.calls / CALLS_A_DELAY % ARRAY_SIZE(delays)];
}

static void answer_call(struct arq *arq, int64_t end)
{
	bool in_step = arq->timed && !arq->link.rephasing &&
		       fabs(remainder((double)end - arq->anchor, CYCLE_TICKS)) <= SLACK_TICKS;

	if (!arq_link_called(&arq->link))
		return;
	/* The master may just have found the answer where it is. */
	if (!in_step || arq->link.calls % CALLS_A_DELAY == 0)
		arq->answer = choose_answer_delay(arq);
	if (in_step)
		return;
	arq_ear_meet(&arq->ear, end - CYCLE_TICKS, BLOCK_BITS);
	arq->anchor = (double)end + CYCLE_TICKS;
	arq->answered = -1;
	arq->timed = true;
	arq->checking_rq = false;
}

static void arq_tick(void *context)
{
	struct arq *arq = context;

	arq_ear_tick(&arq->ear);
	if (arq->checking_rq)
		check_rq(arq);
	if (arq->timed && can_hear(arq))
		hear_cycle(arq);
	if (*arq->params.own_selcall && !arq->link.master && arq->received >= arq->deaf_until &&
	    (!arq->timed || arq->link.trouble.stalls > 1) &&
	    call_watch_tick(&arq->watch, &arq->tones, arq->params.own_selcall))
		answer_call(arq, arq->watch.end);
}

/* What comes in while we transmit is our own signal, or nothing. */
static void arq_receive(struct modem *modem, const float *samples, size_t count)
{
	static const float silence[MUTE_BLOCK];
	struct arq *arq = to_arq(modem);

	while (count) {
		bool keyed = arq->received >= arq->keyed_from && arq->received < arq->keyed_until;
		size_t piece = MIN(count, MUTE_BLOCK);

		if (arq->received < arq->keyed_until)
			piece = MIN(piece,
				    (keyed ? arq->keyed_until : arq->keyed_from) - arq->received);
		arq->received += piece;
		tones_receive(&arq->tones, keyed ? silence : samples, piece, arq_tick, arq);
		samples += piece;
		count -= piece;
	}
}

static void arq_gap(struct modem *modem)
{
	struct arq *arq = to_arq(modem);

	arq->ear.gap = llround(tick_of(arq, arq->received));
	arq_link_slipped(&arq->link);
}

static void arq_flush(struct modem *modem)
{
	(void)modem; /* it holds nothing back */
}

static void arq_command(struct modem *modem, enum modem_command command)
{
	struct arq *arq = to_arq(modem);
	bool calling = arq->link.state == ARQ_CALLING;

	if (command == MODEM_RECOVER || (command == MODEM_ABORT && arq_link_has_master(&arq->link)))
		ignore_calls(arq, GIVE_UP_AFTER);
	arq_link_command(&arq->link, command);
	if (command == MODEM_ABORT || (arq->link.state == ARQ_CALLING && !calling)) {
		arq->steady.sending = arq->timed = arq->checking_rq = false;
		arq->first_control = SYMBOL_BAD;
	}
}

static void step_phase(struct arq *arq, double samples)
{
	const struct fsk_params *tones = &arq->sending;
	double mark_hz = tones->tuning.center_hz + (tones->reverse ? 0.5 : -0.5) * tones->shift_hz;

	arq->phase += PHASE_STEP +
		      mark_hz * remainder(samples, CYCLE_TICKS * TICK_SAMPLES) / TEXT_RATE_HZ;
	arq->phase -= floor(arq->phase);
}

static void start_burst(struct arq *arq, const uint8_t *symbols, size_t words, double start,
			double earliest)
{
	double lead = MIN(start - earliest, LEAD), last_from = (double)arq->keyed_from;

	/* A long lead would drown the end of a late answer. */
	if (arq->link.master)
		lead = MIN(lead,
			   MAX(GAP_TICKS - WORD_TICKS - arq->answer - SLACK_TICKS - EDGE_TICKS,
			       SHORTEST_LEAD));
	arq->keyed_from = (uint64_t)ceil(sample_of(arq, start - lead));
	arq->keyed_until = (uint64_t)sample_of(arq, start + (double)words * WORD_TICKS) +
			   MODULATOR_FADE_SAMPLES;

	arq->bits = 0;
	for (size_t i = 0; i < words; i++)
		arq->bits |= (uint32_t)ccir476_words[symbols[i]] << i * WORD_BITS;
	arq->bit_count = words * WORD_BITS;
	arq->sending = arq->params;
	if (!arq->link.master)
		arq->sending.tuning.center_hz = arq->tones.center_hz;
	step_phase(arq, (double)arq->keyed_from - last_from);
	arq->modulator = (struct modulator){ .phase = arq->phase };
	modulator_load(&arq->modulator, 0, 0, lead / BIT_TICKS);
	arq->steady = (struct steady){ .sending = true, .position = arq->keyed_from };
}

static void answer_cycle(struct arq *arq, double earliest)
{
	double anchor = arq->anchor + arq->answered * CYCLE_TICKS, start = anchor + arq->answer;
	bool blind = !arq->answered;
	uint8_t symbols[BLOCK_WORDS];
	size_t words;

	if (arq->link.master)
		start = anchor + CYCLE_TICKS - (double)arq_link_words_out(&arq->link) * WORD_TICKS;

	if (blind) {
		/* Wait, if the cycle can be heard in time and there will be another chance. */
		double next_chance = earliest + (double)arq->host_step / TICK_SAMPLES;
		double lag = earliest - (double)arq->tones.now;
		bool hopeless = slot_end(arq) + EDGE_TICKS + lag > start - SHORTEST_LEAD;

		if (next_chance <= start - (hopeless ? LEAD : SHORTEST_LEAD))
			return;
	}
	arq->answered++;
	if (earliest > start - SHORTEST_LEAD) {
		bool has_master = arq_link_has_master(&arq->link);

		arq_link_late(&arq->link);
		arq->timed = arq->link.state != ARQ_STANDBY;
		if (has_master && !arq->timed)
			ignore_calls(arq, GIVE_UP_AFTER);
		return;
	}
	words = arq_link_speak(&arq->link, blind, symbols);
	if (words)
		start_burst(arq, symbols, words, start, earliest);
}

static size_t render(void *context, float *samples, size_t max, uint64_t at)
{
	struct arq *arq = context;
	size_t count = 0;

	(void)at;
	for (;;) {
		count += modulator_render(&arq->modulator, &arq->sending, samples + count,
					  max - count);
		if (count == max || arq->modulator.closing)
			return count;
		if (arq->bit_count)
			modulator_load(&arq->modulator, arq->bits, arq->bit_count, 0);
		else
			modulator_close(&arq->modulator);
		arq->bit_count = 0;
	}
}

static bool arq_transmit(struct modem *modem, struct burst *burst)
{
	struct arq *arq = to_arq(modem);
	double earliest = tick_of(arq, burst->earliest);

	if (arq->received > arq->last_asked)
		arq->host_step = MIN(arq->received - arq->last_asked, LONGEST_HOST_STEP);
	arq->last_asked = arq->received;
	arq->host_lag = burst->earliest - MIN(arq->received, burst->earliest);

	if (!arq->timed && arq->link.state == ARQ_CALLING) {
		arq->anchor = earliest + 2 * LEAD + BLOCK_TICKS;
		arq->answer = USUAL_ANSWER;
		arq->answered = -1;
		arq->timed = true;
	}
	if (arq->steady.position < burst->earliest)
		arq->steady.sending = false;
	if (arq->timed && arq->answered <= 0 && !arq->steady.sending && !arq->steady.keyed)
		answer_cycle(arq, earliest);
	return steady_transmit(&arq->steady, burst, render, arq);
}

static void arq_status(const struct modem *modem, struct modem_status *status)
{
	static const char *const names[] = {
		[ARQ_STANDBY] = "standby",   [ARQ_CALLING] = "calling",
		[ARQ_ISS] = "ISS",	     [ARQ_HANDING] = "changeover",
		[ARQ_IRS] = "IRS",	     [ARQ_BREAKING] = "changeover",
		[ARQ_TAKING] = "changeover", [ARQ_LINGERING] = "ending",
	};
	const struct arq *arq = to_arq(modem);

	tones_status(&arq->tones, status);
	status->state = arq->link.rephasing ? "rephasing" : names[arq->link.state];
	status->sending = arq->link.state != ARQ_STANDBY;
	status->signal = arq->timed && arq->ear.signal;
	status->has_turn = arq->link.state == ARQ_ISS && !arq->link.rephasing;
	status->awaits_turn = arq->link.state == ARQ_IRS && !arq->link.rephasing;
	status->stalled = arq_link_is_stalled(&arq->link);
	status->linked = arq_link_in_contact(&arq->link);
	status->unfinished = status->linked || arq->received < arq->deaf_until || arq->link.left;
	status->failed = arq->link.failed;
	if (status->signal)
		status->snr_db =
			tones_snr_db(&arq->tones, arq->ear.gate.signal, arq->ear.gate.noise);
}

const struct mode amtor_arq_mode = {
	.name = "amtor-arq",
	.kind_of = &amtor_listen_mode,
	.abilities = MODE_ARQ,
	.usage[MODE_DECODE] = { .summary = "listen to an AMTOR or SITOR contact (mode A)",
				.details =
					"It finds the signal by itself, leaves out the repeats, and starts a "
					"new line at each changeover.",
				.example = "fxb decode amtor-arq recording.wav",
				.options = { fsk_options, amtor_presets, amtor_options } },
	.usage[MODE_ENCODE] = { .summary = "an AMTOR contact (mode A), with both stations",
				.details =
					"The audio is what a third station would hear: the call, the text "
					"with its acknowledgements, and the end. For a real contact, use fxb amtor.",
				.example =
					"echo 'HELLO' | fxb encode amtor-arq --to G3PLX -o contact.wav",
				.options = { fsk_options, amtor_presets, amtor_options,
					     contact_options } },
	.usage[MODE_OPERATE].options = { fsk_options, receiver_options, amtor_options },
	.stand_in = { [MODE_DECODE] = &amtor_listen_mode, [MODE_ENCODE] = &contact_mode },
	.knobs = arq_knobs,
	AMTOR_MODE,
	.create = arq_create,
	.destroy = arq_destroy,
	.configure = arq_configure,
	.receive = arq_receive,
	.gap = arq_gap,
	.flush = arq_flush,
	.command = arq_command,
	.transmit = arq_transmit,
	.status = arq_status,
};
