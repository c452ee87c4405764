/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The inside of struct card, for card.c, requests.c and pending.c alone. */
#ifndef FXB_CARD_CONNECTION_H
#define FXB_CARD_CONNECTION_H

#include "card/seam.h"
#include "card/transport.h"

#define CARD_MAX_SLOTS 32
#define HANDOVER_STEP_MS 10

struct kept_message {
	struct kept_message *next;
	union fxb_message msg;
};

struct card {
	struct card_options options;
	char *spec;
	struct transport transport;
	int epoll_fd;
	int timer_fd;
	int64_t heard_ms;
	int64_t next_chore_ms;

	/* For a sound card, which changes hands. */
	struct seam seam;
	int64_t handover_ms; /* it counts as present until then; 0 once it is, or is called gone */

	/* Once the card has gone for good. */
	enum card_result end;
	struct error end_error;
	bool out_of_memory; /* a message could not be kept */

	struct fxb_identity identity;
	unsigned int identities_asked; /* any other means that the card has restarted */
	struct fxb_state state;
	uint32_t setting[FXB_MAX_SETTINGS];

	/* To restore when the card returns or restarts. */
	uint32_t streams;
	uint64_t keys_set;
	uint32_t wanted[FXB_MAX_SETTINGS];

	struct card_watcher *watcher; /* or NULL */

	bool transmitting;
	bool sent_audio; /* ever; nothing tells when the card has played the last of it */
	unsigned int pending;
	uint32_t pending_id[CARD_MAX_SLOTS];
	int64_t frame_sent_ms;
	unsigned int empty_reports; /* of the card's queue, in a row since then */

	struct kept_message *kept;
	struct kept_message **kept_end;
};

static inline bool card_connected(const struct card *card)
{
	return card->transport.conduit;
}

/* If a sound card is changing hands, waits for that. Returns true if it then has a new owner. */
bool card_await_handover(struct card *card);

/* Like card_wait(), but passes over the messages that are kept. */
enum card_result card_wait_fresh(struct card *card, union fxb_message *msg, int64_t deadline_ms,
				 struct error *err);

/* Writes @msg as it is. A card that has gone is no error here. */
int card_transmit(struct card *card, const struct fxb_header *msg, struct error *err);

/* Says why, and returns -1. */
int card_setting_refused(const struct card *card, unsigned int status, struct error *err);

/* Asks a new connection who it is. */
int card_greet(struct card *card, struct error *err);

/* Tells a card that has started afresh what this connection had asked for. */
void card_restore(struct card *card);

#endif
