// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The terminal for scripts. Whenever standard input has text, it goes out as
 * one over, once the channel is clear. In ARQ the station that was given a
 * selcall to call makes the contact and ends it, and each side hands over
 * when its text runs out.
 */
#include "cmd/text/plain.h"

#include <signal.h>

#include "base/stop.h"
#include "base/util.h"
#include "cmd/common.h"
#include "cmd/text/feeder.h"
#include "cmd/text/printer.h"
#include "ui/terminal/station.h"

#define WAIT_MS 100
#define LISTEN_FIRST_S 2 /* for the squelch to find out if the channel is in use */
#define BREAK_IN_AFTER_S 15 /* on an ARQ station that has the turn but says nothing */

struct plain {
	const struct terminal_setup *setup;
	struct station station;
	struct feeder *feeder;
	struct text_printer printer;
	double linger_s;

	bool took_text; /* in this over */
	bool ran_out; /* since then */
	bool started; /* we have transmitted, or called */
	bool ending;
	bool cut_short;
	char last_taken;
	size_t taken;
	size_t sent;
	size_t sent_whole; /* before the first gap */
	unsigned int gaps_logged;
	uint64_t last_active; /* on the station's clock, as is the next */
	uint64_t last_look;
};

static void on_received(void *context, char c)
{
	struct plain *plain = context;

	text_printer_put(&plain->printer, c);
	plain->last_active = plain->station.clock;
	log_byte(plain->setup->log, LOG_RECEIVED, c);
}

static int on_next_to_send(void *context)
{
	struct plain *plain = context;
	int c = feeder_take(plain->feeder);

	plain->ran_out = c < 0 && plain->took_text;
	if (c < 0)
		return -1;
	plain->took_text = true;
	plain->last_taken = (char)c;
	plain->taken++;
	return c;
}

static void on_sent(void *context, char c)
{
	struct plain *plain = context;

	plain->sent++;
	plain->sent_whole += !plain->station.gaps;
	plain->last_active = plain->station.clock;
	log_byte(plain->setup->log, LOG_SENT, c);
}

static void on_interrupted(void *context)
{
	struct plain *plain = context;

	plain->cut_short = true;
}

static bool is_caller(const struct plain *plain)
{
	return station_is_arq(&plain->station) && plain->station.params.peer_selcall[0];
}

static double quiet_s(const struct plain *plain)
{
	return (double)(plain->station.clock - plain->last_active) / TEXT_RATE_HZ;
}

/* With nothing to send and no time given, it listens until it is stopped. */
static bool lingered(const struct plain *plain)
{
	if (feeder_peek(plain->feeder) != FEEDER_ENDED || (plain->linger_s < 0 && !plain->started))
		return false;
	return quiet_s(plain) >= plain->linger_s;
}

/* A link that is in trouble is not quiet: the other station may have more to say. */
static void discount_trouble(struct plain *plain)
{
	struct text_status status = station_status(&plain->station);
	uint64_t now = plain->station.clock;

	if (station_is_arq(&plain->station) && status.sending && status.stalled)
		plain->last_active = MIN(plain->last_active + (now - plain->last_look), now);
	plain->last_look = now;
}

static bool may_start(const struct plain *plain)
{
	const struct station *station = &plain->station;

	if (station_awaits_turn(station))
		return quiet_s(plain) > BREAK_IN_AFTER_S;
	if (station_busy(station) ||
	    (station_is_arq(station) && (!is_caller(plain) || plain->started)))
		return false;
	return !station->params.squelch ||
	       (station->clock > LISTEN_FIRST_S * TEXT_RATE_HZ && !station_status(station).signal);
}

static int start_if_due(struct plain *plain, struct error *err)
{
	if (feeder_peek(plain->feeder) < 0 || plain->ending || !may_start(plain))
		return 0;
	plain->started = true;
	return station_start(&plain->station, err);
}

static void finish_if_due(struct plain *plain)
{
	struct station *station = &plain->station;

	if (is_caller(plain) && !plain->ending && plain->sent && lingered(plain)) {
		plain->ending = true;
		station_command(station, TEXT_END);
	} else if (plain->ran_out && !plain->ending) {
		station_command(station, TEXT_FINISH);
		plain->took_text = false;
		plain->ran_out = false;
	}
}

static bool is_done(struct plain *plain)
{
	bool keyed = fxb_le16(card_state(plain->station.card)->flags) & FXB_STATE_PTT;

	if (station_busy(&plain->station)) {
		plain->started = true;
		return false;
	}
	if (keyed && plain->started)
		return false;
	return plain->cut_short || (station_is_arq(&plain->station) && plain->started) ||
	       lingered(plain);
}

static void log_gaps(struct plain *plain)
{
	for (; plain->gaps_logged < plain->station.gaps; plain->gaps_logged++)
		log_line(plain->setup->log, LOG_NOTE, "part of the transmission was lost here");
}

/* Nothing would seem to be missing then, to someone who looks at the text. */
static bool lacks_only_newline(struct plain *plain)
{
	if (feeder_peek(plain->feeder) == '\n')
		on_next_to_send(plain);
	return feeder_peek(plain->feeder) == FEEDER_ENDED && plain->last_taken == '\n' &&
	       plain->sent_whole + 1 == plain->taken;
}

static int check_outcome(struct plain *plain, struct error *err)
{
	if (plain->sent < plain->taken || feeder_peek(plain->feeder) >= 0)
		return fail(err, "only the first %zu characters of the text were sent%s",
			    plain->sent_whole,
			    lacks_only_newline(plain) ? ": all but its final newline" : "");
	if (plain->station.gaps)
		return fail(err, "there was a gap after %zu characters of the text: send it again",
			    plain->sent_whole);
	if (station_status(&plain->station).failed)
		return fail(err, "the contact broke off: text may be missing at its end");
	return 0;
}

static int converse(struct plain *plain, struct error *err)
{
	struct station *station = &plain->station;
	union fxb_message msg;

	while (!stop_requested() && !is_done(plain)) {
		enum card_result result = card_wait(station->card, &msg, WAIT_MS, err);

		if (result == CARD_ENDED) {
			station_flush(station);
			break;
		}
		if (result == CARD_FAILED ||
		    (result == CARD_MESSAGE && station_take(station, &msg, err)))
			return -1;
		log_gaps(plain);
		if (flush_output(err))
			return -1;

		station_check_card(station);
		discount_trouble(plain);
		if (!plain->cut_short && start_if_due(plain, err))
			return -1;
		finish_if_due(plain);
	}
	return check_outcome(plain, err);
}

int text_plain_run(const struct terminal_setup *setup, double linger_s, struct error *err)
{
	struct plain plain = { .setup = setup, .linger_s = linger_s };
	const struct station_events events = {
		.context = &plain,
		.received = on_received,
		.next_to_send = on_next_to_send,
		.sent = on_sent,
		.interrupted = on_interrupted,
	};
	struct error input_err;
	int result;

	/* A soft card would stop with us, and might stay keyed. */
	signal(SIGTSTP, SIG_IGN);
	plain.feeder = feeder_start(setup->mode, &setup->params, err);
	if (!plain.feeder)
		return -1;
	result = station_open(&plain.station, setup->card, &events, setup->mode, &setup->params,
			      err);
	if (!result)
		result = converse(&plain, err);
	text_printer_end_line(&plain.printer);
	station_close(&plain.station);
	if (feeder_stop(plain.feeder, &input_err) && !result)
		return fail(err, "%s", input_err.text);
	return result;
}
