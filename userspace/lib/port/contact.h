/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A contact with no operator. Whenever there is text, it goes out as one over,
 * once the channel is clear. In ARQ the station that was given a selcall to call
 * makes the contact and ends it, and each side hands over when its text runs out.
 */
#ifndef FXB_PORT_CONTACT_H
#define FXB_PORT_CONTACT_H

#include "port/port.h"

struct contact {
	/* The caller sets these, and zeros the rest. */
	struct card *card;
	struct sink sink; /* only takes events */
	int text_fd; /* a socket with the text to send, spelt for the mode */
	double linger_s; /* the quiet to wait for at the end, or below 0 for the default */

	struct port *port; /* the caller closes it */
	bool took_text; /* in this over */
	bool ran_out; /* since then */
	bool started; /* we have transmitted, or called */
	bool ending;
	bool cut_short;
	char last_taken;
	size_t taken;
	size_t sent;
	size_t sent_whole; /* before the first gap */
	uint64_t last_active; /* on the port's clock, as is the next */
	uint64_t last_look;
};

int contact_open(struct contact *contact, const struct setup *setup, struct error *err);

/* Waits up to @wait_ms for the card, and does what is due. CARD_ENDED once it is over. */
enum card_result contact_run(struct contact *contact, int wait_ms, struct error *err);

/* Fails unless all the text was delivered. */
int contact_check(struct contact *contact, struct error *err);

#endif
