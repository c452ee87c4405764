/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The inside of struct card, for the files that make it up. */
#ifndef FXB_CARD_CONNECTION_H
#define FXB_CARD_CONNECTION_H

#include <sys/queue.h>

#include "card/conduit.h"
#include "card/share.h"

#define CARD_MAX_SLOTS 32
#define HANDOVER_STEP_MS 10
#define CARD_RETRY_MS 1000

struct kept_message {
	STAILQ_ENTRY(kept_message) link;
	union fxb_message msg;
};

/* Whether a handover cuts audio that we are sending. All zero is the initial state. */
struct seam {
	bool playing; /* audio of ours has yet to leave the jack */
	uint32_t played_time; /* when it will have */
	bool gap; /* the next audio received is to say that some was lost */
};

struct card {
	struct card_options options;
	char *spec;
	struct conduit *conduit; /* NULL while the card is away */
	struct soft_card *soft; /* on a recording or a receiver */
	struct usb_card *usb;
	int epoll_fd;
	int timer_fd;
	int64_t heard_ms;
	int64_t next_chore_ms;

	/* For a sound card, which changes hands. */
	struct share *share;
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
	bool sends_nowhere; /* and has yet to say so */
	bool sent_audio; /* ever; nothing tells when the card has played the last of it */
	unsigned int pending;
	uint32_t pending_id[CARD_MAX_SLOTS];
	int64_t frame_sent_ms;
	unsigned int empty_reports; /* of the card's queue, in a row since then */

	STAILQ_HEAD(, kept_message) kept;
};

/* transport.c: from a card's name to its conduit. Returns 0, -1 or SHARE_LATER. */
int transport_open(struct card *card, struct error *err);

/* If a soft card stopped by itself, that becomes the end of @card. */
void transport_close(struct card *card);

/* handover.c: finding the card, losing it, and finding it again. */
int card_connect(struct card *card, struct error *err);
void card_lose(struct card *card, const char *why);
void card_do_chores(struct card *card);

/* If a sound card is changing hands, waits for that. Returns true if it then has a new owner. */
bool card_await_handover(struct card *card);

/* @state is the latest that was received. */
void seam_send(struct seam *seam, const struct fxb_audio *msg, const struct fxb_state *state);
void seam_receive(struct seam *seam, union fxb_message *msg);

/* The card has gone: refuses the audio that it took with it. */
void card_tear_seam(struct card *card);

/* card.c. Like card_wait(), but passes over the messages that are kept. */
enum card_result card_wait_fresh(struct card *card, union fxb_message *msg, int64_t deadline_ms,
				 struct error *err);

/* Writes @msg as it is. A card that has gone is no error here. */
int card_transmit(struct card *card, const struct fxb_header *msg, struct error *err);

/* requests.c. Says why, and returns -1. */
int card_setting_refused(const struct card *card, unsigned int status, struct error *err);

/* Asks a new connection who it is. */
int card_greet(struct card *card, struct error *err);

/* Tells a card that has started afresh what this connection had asked for. */
void card_restore(struct card *card);

/* pending.c. Makes card_fd() readable now, and at each heartbeat. */
void card_wake(struct card *card);

/* Keeps @msg for card_receive(). */
void card_keep(struct card *card, const struct fxb_header *msg);
bool card_take_kept(struct card *card, union fxb_message *msg);

void card_fail_frames(struct card *card);
void card_settle_frame(struct card *card, const struct fxb_tx_done *done);
void card_check_queue(struct card *card, const struct fxb_state *state);

#endif
