// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The terminal for scripts. Whenever standard input has text, it goes out as
 * one over, once the channel is clear. In ARQ the station that was given a
 * selcall to call makes the contact and ends it, and each side hands over
 * when its text runs out.
 */
#include "cmd/text/plain.h"

#include <signal.h>
#include <stdio.h>

#include "base/escape.h"
#include "base/util.h"
#include "cmd/common.h"
#include "cmd/text/feeder.h"
#include "port/on_card.h"
#include "program/notice.h"
#include "program/stop.h"
#include "program/unfinished.h"
#include "ui/log.h"

#define WAIT_MS 100
#define LISTEN_FIRST_S 2 /* for the squelch to find out if the channel is in use */
#define BREAK_IN_AFTER_S 15 /* on an ARQ station that has the turn but says nothing */

struct plain {
	struct card *card;
	struct port *port;
	struct feeder *feeder;
	struct escaper escaper;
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
	uint64_t last_active; /* on the port's clock, as is the next */
	uint64_t last_look;
};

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

static void on_event(void *context, const struct event *event)
{
	struct plain *plain = context;

	if (event->kind == EVENT_TEXT) {
		fputs(escape(&plain->escaper, event->c).text, stdout);
		plain->last_active = plain->port->clock;
		log_byte(LOG_RECEIVED, event->c);
	} else if (event->kind == EVENT_SENT) {
		plain->sent++;
		plain->sent_whole += !plain->port->gaps;
		plain->last_active = plain->port->clock;
		log_byte(LOG_SENT, event->c);
	} else if (event->kind == EVENT_NEWS) {
		notice("%s", event->words);
	} else if (event->kind == EVENT_CUT) {
		notice("transmission stopped: %s", event->words);
		plain->cut_short = true;
	}
}

static bool is_caller(const struct plain *plain)
{
	return port_is_arq(plain->port) && *setup_text(&plain->port->setup, "to").text;
}

static double quiet_s(const struct plain *plain)
{
	return (double)(plain->port->clock - plain->last_active) / plain->port->setup.mode->rate_hz;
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
	struct modem_status status = port_status(plain->port);
	uint64_t now = plain->port->clock;

	if (port_is_arq(plain->port) && status.sending && status.stalled)
		plain->last_active = MIN(plain->last_active + (now - plain->last_look), now);
	plain->last_look = now;
}

static bool may_start(const struct plain *plain)
{
	const struct port *port = plain->port;

	if (port_status(port).awaits_turn)
		return quiet_s(plain) > BREAK_IN_AFTER_S;
	if (port_busy(port) || (port_is_arq(port) && (!is_caller(plain) || plain->started)))
		return false;
	return !setup_number(&port->setup, "squelch") ||
	       (port_seconds(port) > LISTEN_FIRST_S && !port_status(port).signal);
}

static int start_if_due(struct plain *plain, struct error *err)
{
	if (feeder_peek(plain->feeder) < 0 || plain->ending || !may_start(plain))
		return 0;
	plain->started = true;
	return port_start(plain->port, err);
}

static void finish_if_due(struct plain *plain)
{
	struct port *port = plain->port;

	if (is_caller(plain) && !plain->ending && plain->sent && lingered(plain)) {
		plain->ending = true;
		port_command(port, MODEM_END);
	} else if (plain->ran_out && !plain->ending) {
		port_command(port, MODEM_FINISH);
		plain->took_text = false;
		plain->ran_out = false;
	}
}

static bool is_done(struct plain *plain)
{
	bool keyed = fxb_le16(card_state(plain->card)->flags) & FXB_STATE_PTT;

	if (port_busy(plain->port)) {
		plain->started = true;
		return false;
	}
	if (keyed && plain->started)
		return false;
	return plain->cut_short || (port_is_arq(plain->port) && plain->started) || lingered(plain);
}

static void log_gaps(struct plain *plain)
{
	for (; plain->gaps_logged < plain->port->gaps; plain->gaps_logged++)
		log_line(LOG_NOTE, "part of the transmission was lost here");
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
	if (plain->port->gaps)
		return fail(err, "there was a gap after %zu characters of the text: send it again",
			    plain->sent_whole);
	if (port_status(plain->port).failed)
		return fail(err, "the contact broke off: text may be missing at its end");
	return 0;
}

static int converse(struct plain *plain, struct error *err)
{
	while (!stop_requested() && !is_done(plain)) {
		enum card_result result = port_run(plain->port, WAIT_MS, err);

		if (result == CARD_ENDED)
			break;
		if (result == CARD_FAILED)
			return -1;
		unfinished_watch(plain->port, plain->card);
		log_gaps(plain);
		if (flush_output(err))
			return -1;

		discount_trouble(plain);
		if (!plain->cut_short && start_if_due(plain, err))
			return -1;
		finish_if_due(plain);
	}
	return check_outcome(plain, err);
}

int text_plain_run(struct card *card, const struct setup *setup, double linger_s, struct error *err)
{
	struct plain plain = { .card = card, .linger_s = linger_s };
	const struct sink sink = { &plain, on_event, on_next_to_send };
	struct error input_err;
	int result;

	/* A soft card would stop with us, and might stay keyed. */
	signal(SIGTSTP, SIG_IGN);
	plain.feeder = feeder_start(setup, err);
	if (!plain.feeder)
		return -1;
	plain.port = port_on_card(card, setup, &sink, err);
	result = plain.port ? converse(&plain, err) : -1;
	fputs(escape_line_end(&plain.escaper).text, stdout);
	port_close(plain.port);
	if (feeder_stop(plain.feeder, &input_err) && !result)
		return fail(err, "%s", input_err.text);
	return result;
}
