/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Makes the card a KISS TNC as well. It stands between the card and its host,
 * and joins in a client on a serial port. Both hear every frame, and they take
 * turns at the transmitter: the client waits for its turn, and the host is told
 * FXB_ERR_BUSY, as it would be of any other user.
 */
#ifndef FXB_CORE_CARD_TNC_H
#define FXB_CORE_CARD_TNC_H

#include "core/card/card.h"
#include "core/link/kiss.h"

#define FXB_TNC_PAUSE_MS 2000 /* within a frame, that means its writer has gone */
#define FXB_TNC_YIELD_MS 2000 /* after the host's audio, or its refusal: over an ARQ cycle */
#define FXB_TNC_ECHO_MS 2000 /* for which a frame that was heard is not taken to send */
#define FXB_TNC_DUPLEX_ECHO_MS 250 /* the same, if it may be the client's own */
#define FXB_TNC_ECHO_FRAMES 256 /* more than fill the 4 KiB that a terminal holds back */

/* FXB_KISS_HARDWARE takes a mode, or this byte, a key, and a value with its high byte first. */
#define FXB_TNC_SETTING 'F'

/* Queues a whole frame for the client. Returns false if one listens, but has no room. */
typedef bool fxb_tnc_write_fn(void *context, const uint8_t *bytes, size_t size);

struct fxb_tnc {
	struct fxb_card *card;
	const struct fxb_board *board;
	struct fxb_board as_board; /* what the card reports to */
	fxb_tnc_write_fn *write;

	uint32_t host_streams;
	uint16_t yield_ms;
	uint16_t pause_ms;
	uint8_t sending; /* the client's frames in the card; the host then has none */
	bool setting; /* the card is answering the client, not the host */
	struct fxb_kiss_request waiting;
	struct fxb_kiss_decoder decoder;

	/* The frames last given to the client, which a terminal may hand straight back. */
	struct {
		uint32_t hash;
		uint32_t ms;
	} given[FXB_TNC_ECHO_FRAMES];
	uint8_t next_given;
	uint32_t read_ms; /* their clock, which stops while an echo would be left on the bus */

	/* Too large for a microcontroller's stack. No frame is heard during a command. */
	union {
		union fxb_message command;
		uint8_t encoded[FXB_KISS_MAX_SIZE(FXB_MAX_FRAME)];
	};
};

/* In place of fxb_card_init(). @write gets the board's context. */
void fxb_tnc_init(struct fxb_tnc *tnc, struct fxb_card *card, const struct fxb_board *board,
		  fxb_tnc_write_fn *write);

/* In place of fxb_card_command() and fxb_card_host_lost(). */
void fxb_tnc_host_command(struct fxb_tnc *tnc, const union fxb_message *msg);
void fxb_tnc_host_lost(struct fxb_tnc *tnc);

/* Before each fxb_card_run(). */
void fxb_tnc_tick(struct fxb_tnc *tnc);

/* While this is false, the client's bytes must be left on the bus. */
static inline bool fxb_tnc_has_room(const struct fxb_tnc *tnc)
{
	return tnc->waiting.action == FXB_KISS_SKIP;
}

void fxb_tnc_put(struct fxb_tnc *tnc, uint8_t byte);

/* The client's bus was reset, suspended or unplugged: nothing of its is sent any more. */
void fxb_tnc_client_lost(struct fxb_tnc *tnc);

#endif
