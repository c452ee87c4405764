/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The queue of frames to send, channel access, and the course of a transmission. */
#ifndef FXB_CORE_CARD_SENDER_H
#define FXB_CORE_CARD_SENDER_H

#include "core/card/config.h"
#include "core/modem/transmitter.h"

#define FXB_TX_SLOTS 8 /* a power of two; a full AX.25 window fits */

enum fxb_sender_state {
	FXB_SENDER_IDLE,
	FXB_SENDER_PREAMBLE,
	FXB_SENDER_FRAME,
	FXB_SENDER_TAIL,
	FXB_SENDER_RUN_OUT,
};

struct fxb_slot {
	uint32_t id;
	uint32_t done_time;
	uint16_t size;
	uint8_t status;
	uint8_t data[FXB_MAX_FRAME];
};

/* What the sender needs to know of the world, for one block. */
struct fxb_channel {
	uint32_t air_time; /* when this block's output goes on the air */
	bool carrier;
	bool deaf; /* we are still keyed, so the carrier is not known */
	bool yield; /* start nothing new */
	bool unconfirmed; /* the board has yet to say that the radio is keyed */
	bool keying; /* and it has been asked to */
};

struct fxb_sender {
	enum fxb_sender_state state;
	uint32_t random;
	uint32_t wait_ms;
	uint32_t burst_ms;
	uint32_t owed_ms; /* of the preamble, which a slow radio missed */
	struct fxb_modem_config modem; /* fixed for a transmission */
	struct fxb_transmitter transmitter;

	/* Counts of frames, each trailing the next. Slots are used in turn. */
	uint8_t reported;
	uint8_t finished;
	uint8_t started;
	uint8_t queued;
	struct fxb_slot slot[FXB_TX_SLOTS];
};

/* @sender is all zero. */
void fxb_sender_init(struct fxb_sender *sender, uint32_t seed);

enum fxb_status fxb_sender_queue(struct fxb_sender *sender, const struct fxb_tx_frame *msg);

/* Ends every frame that has not left the air by @now. */
void fxb_sender_abort(struct fxb_sender *sender, uint32_t now, enum fxb_status why);

/* The same for those alone that have begun; the rest wait. Returns false if nothing was on the air. */
bool fxb_sender_cut(struct fxb_sender *sender, uint32_t now, enum fxb_status why);

/* Returns true, and fills @out, if this block needs the transmitter. */
bool fxb_sender_run(struct fxb_sender *sender, const struct fxb_config *config,
		    const struct fxb_channel *channel, int16_t out[FXB_BLOCK]);

/* The oldest frame, if it is done by @now. It keeps its slot until released. */
const struct fxb_slot *fxb_sender_done(const struct fxb_sender *sender, uint32_t now);
void fxb_sender_release(struct fxb_sender *sender);

static inline uint8_t fxb_sender_slots_used(const struct fxb_sender *sender)
{
	return (uint8_t)(sender->queued - sender->reported);
}

static inline bool fxb_sender_busy(const struct fxb_sender *sender)
{
	return sender->finished != sender->queued;
}

#endif
