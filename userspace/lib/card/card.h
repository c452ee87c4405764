/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A connection to a card of any kind: messages in, commands out. */
#ifndef FXB_CARD_CARD_H
#define FXB_CARD_CARD_H

#include "card/spec.h"

struct card;

struct card *card_open(const struct card_options *options, struct error *err);

/* Unkeys the transmitter, if this connection keyed it. */
void card_close(struct card *card);

const char *card_spec(const struct card *card);
const struct fxb_identity *card_identity(const struct card *card);

/* Of the audio that goes to the radio, as far as the options tell. */
unsigned int card_output_hz(const struct card *card);

/* As the card last reported them. State is always subscribed to. */
const struct fxb_state *card_state(const struct card *card);
uint32_t card_setting(const struct card *card, enum fxb_key key);

/* Gives a sound card, which has only just started, the time to measure its level and latency. */
int card_settle(struct card *card, struct error *err);

/* In dB from full scale. */
double card_peak_db(const struct fxb_state *state);

/*
 * False while a card that vanished is awaited. Its loss and return are notices. A sound card that
 * changes hands in good time stays present, and has a gap in its times.
 */
bool card_present(const struct card *card);

/* Does another program run this sound card? Then @owner is its process, or 0 if that is hidden. */
bool card_is_borrowed(const struct card *card, pid_t *owner);

/*
 * Stays the same for the life of @card. When it is readable, call
 * card_receive() until that gives CARD_IDLE. Those calls also tell the card
 * that we are alive, so a program that hangs stops transmitting.
 */
int card_fd(const struct card *card);

/* Never waits. @msg has passed fxb_message_valid(). */
enum card_result card_receive(struct card *card, union fxb_message *msg, struct error *err);

/* The same, but waits up to @timeout_ms, or until a stop is requested. */
enum card_result card_wait(struct card *card, union fxb_message *msg, int timeout_ms,
			   struct error *err);

int card_send(struct card *card, const struct fxb_header *msg, struct error *err);

/* @streams is a set of FXB_MASK() bits. */
int card_subscribe(struct card *card, uint32_t streams, struct error *err);

/* Waits for the card's answer. Messages that arrive meanwhile are kept. */
int card_set(struct card *card, enum fxb_key key, uint32_t value, struct error *err);
int card_set_many(struct card *card, const struct fxb_setting *items, size_t count,
		  struct error *err);

/* Hears of each setting before the card does, and of card_close(). */
struct card_watcher {
	void (*setting)(struct card_watcher *watcher, unsigned int key, uint32_t before,
			uint32_t after);
	void (*closed)(struct card_watcher *watcher);
};

void card_watch(struct card *card, struct card_watcher *watcher);

/* Asks for one of FXB_MASK_REPORTS and waits for it, in the same way. */
int card_query(struct card *card, enum fxb_type type, union fxb_message *answer, struct error *err);

/* Each frame that is accepted gets a FXB_MSG_TX_DONE, even if the card vanishes. */
int card_send_frame(struct card *card, uint32_t id, const uint8_t *data, size_t size,
		    struct error *err);

/* How many more frames the card takes now. */
unsigned int card_free_slots(const struct card *card);

/* Unkeys at once, drops what is queued, and leaves the transmitter to others. */
int card_abort(struct card *card, struct error *err);

/* An enum fxb_status in words. */
const char *card_status_text(unsigned int status);

#endif
