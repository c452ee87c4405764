// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/contact.h"

#include <sys/socket.h>

#include "base/util.h"
#include "modes/front.h"
#include "port/on_card.h"

#define LISTEN_FIRST_S 2 /* for the squelch to find out if the channel is in use */
#define SETTLE_S 0.5 /* a sound server starts with a burst, behind which our audio would be late */
#define BREAK_IN_AFTER_S 15 /* on an ARQ station that has the turn but says nothing */

#define NOTHING_YET (-1)
#define TEXT_ENDED (-2)

/* A character or one of those two. MSG_PEEK leaves it in place. */
static int read_text(const struct contact *contact, int flags)
{
	unsigned char c;
	ssize_t size = recv(contact->text_fd, &c, 1, flags | MSG_DONTWAIT);

	if (size > 0)
		return c;
	return size ? NOTHING_YET : TEXT_ENDED;
}

static int on_next_to_send(void *context)
{
	struct contact *contact = context;
	int c = read_text(contact, 0);

	contact->ran_out = c < 0 && contact->took_text;
	if (c < 0)
		return -1;
	contact->took_text = true;
	contact->last_taken = (char)c;
	contact->taken++;
	return c;
}

static void on_event(void *context, const struct event *event)
{
	struct contact *contact = context;

	if (event->kind == EVENT_TEXT || event->kind == EVENT_SENT)
		contact->last_active = contact->port->clock;
	if (event->kind == EVENT_SENT) {
		contact->sent++;
		contact->sent_whole += !contact->port->gaps;
	}
	contact->cut_short |= event->kind == EVENT_CUT;
	sink_put(&contact->sink, *event);
}

int contact_open(struct contact *contact, const struct setup *setup, struct error *err)
{
	struct sink sink = { contact, on_event, on_next_to_send };

	contact->port = port_on_card(contact->card, setup, &sink, err);
	return contact->port ? 0 : -1;
}

static bool is_caller(const struct contact *contact)
{
	return port_is_arq(contact->port) && *setup_text(&contact->port->setup, "to").text;
}

static double quiet_s(const struct contact *contact)
{
	return (double)(contact->port->clock - contact->last_active) /
	       contact->port->setup.mode->rate_hz;
}

/* With nothing to send and no time given, it listens until it is stopped. */
static bool lingered(const struct contact *contact)
{
	if (read_text(contact, MSG_PEEK) != TEXT_ENDED ||
	    (contact->linger_s < 0 && !contact->started))
		return false;
	return quiet_s(contact) >= contact->linger_s;
}

/* A link that is in trouble is not quiet: the other station may have more to say. */
static void discount_trouble(struct contact *contact)
{
	struct modem_status status = port_status(contact->port);
	uint64_t now = contact->port->clock;

	if (port_is_arq(contact->port) && status.sending && status.stalled)
		contact->last_active = MIN(contact->last_active + (now - contact->last_look), now);
	contact->last_look = now;
}

static double seconds_heard(const struct port *port)
{
	return (double)(port->clock - front_held(port->front)) / port->setup.mode->rate_hz;
}

static bool may_start(const struct contact *contact)
{
	const struct port *port = contact->port;
	struct modem_status status = port_status(port);

	if (status.awaits_turn)
		return quiet_s(contact) > BREAK_IN_AFTER_S;
	if (port_busy(port) || (port_is_arq(port) && (!is_caller(contact) || contact->started)))
		return false;
	if (!setup_number(&port->setup, "squelch"))
		return port_seconds(port) > SETTLE_S;
	return seconds_heard(port) > LISTEN_FIRST_S && !status.signal && !status.occupied;
}

static int start_if_due(struct contact *contact, struct error *err)
{
	if (read_text(contact, MSG_PEEK) < 0 || contact->ending || !may_start(contact))
		return 0;
	contact->started = true;
	return port_start(contact->port, err);
}

static void finish_if_due(struct contact *contact)
{
	struct port *port = contact->port;

	if (is_caller(contact) && !contact->ending && contact->sent && lingered(contact)) {
		contact->ending = true;
		port_command(port, MODEM_END);
	} else if (contact->ran_out && !contact->ending) {
		port_command(port, MODEM_FINISH);
		contact->took_text = false;
		contact->ran_out = false;
	}
}

static bool is_done(struct contact *contact)
{
	bool keyed = fxb_le16(card_state(contact->card)->flags) & FXB_STATE_PTT;

	if (port_busy(contact->port)) {
		contact->started = true;
		return false;
	}
	if (keyed && contact->started)
		return false;
	return contact->cut_short || (port_is_arq(contact->port) && contact->started) ||
	       lingered(contact);
}

enum card_result contact_run(struct contact *contact, int wait_ms, struct error *err)
{
	enum card_result result =
		is_done(contact) ? CARD_ENDED : port_run(contact->port, wait_ms, err);

	if (result < CARD_IDLE)
		return result;
	discount_trouble(contact);
	if (!contact->cut_short && start_if_due(contact, err))
		return CARD_FAILED;
	finish_if_due(contact);
	return result;
}

/* Nothing would seem to be missing then, to someone who looks at the text. */
static bool lacks_only_newline(struct contact *contact)
{
	if (read_text(contact, MSG_PEEK) == '\n')
		on_next_to_send(contact);
	return read_text(contact, MSG_PEEK) == TEXT_ENDED && contact->last_taken == '\n' &&
	       contact->sent_whole + 1 == contact->taken;
}

int contact_check(struct contact *contact, struct error *err)
{
	if (contact->sent < contact->taken || read_text(contact, MSG_PEEK) >= 0)
		return fail(err, "only the first %zu characters of the text were sent%s",
			    contact->sent_whole,
			    lacks_only_newline(contact) ? ": all but its final newline" : "");
	if (contact->port->gaps)
		return fail(err, "there was a gap after %zu characters of the text: send it again",
			    contact->sent_whole);
	if (port_status(contact->port).failed)
		return fail(err, "the contact broke off: text may be missing at its end");
	return 0;
}
