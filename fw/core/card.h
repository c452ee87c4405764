/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The whole card but its pins: commands and audio in; messages, audio and PTT
 * out. No call may interrupt another.
 */
#ifndef FXB_CORE_CARD_H
#define FXB_CORE_CARD_H

#include "core/wire.h"

#define FXB_BLOCK (FXB_CLOCK_HZ / 1000) /* samples: a block is a millisecond */

/* What a board, real or soft, tells the core about itself. */
struct fxb_board {
	const char *name;
	const char *serial; /* also seeds channel access, so make it unique */
	void *context;

	/* Queues a message for the host, or returns false if there is no room. */
	bool (*send)(void *context, const struct fxb_header *msg);

	/* Optional. Called with the transmitter off. */
	void (*enter_bootloader)(void *context);
};

struct fxb_card;

/* Sends the card's identity. @board must outlive @card. */
void fxb_card_init(struct fxb_card *card, const struct fxb_board *board);

/*
 * A block's output reaches the jack @round_trip_ms after its input left it;
 * @input_ms of that have passed by the time the core is given the block.
 */
void fxb_card_set_latency(struct fxb_card *card, unsigned int round_trip_ms, unsigned int input_ms);

/* @msg has passed fxb_message_valid(). */
void fxb_card_command(struct fxb_card *card, const union fxb_message *msg);

/* Moves the clock on by a block. Returns what the PTT line must be from now. */
bool fxb_card_run(struct fxb_card *card, const int16_t in[FXB_BLOCK], int16_t out[FXB_BLOCK]);

/* The board lost this many blocks of input: the clock jumps over them. */
void fxb_card_skip(struct fxb_card *card, uint32_t blocks);

/* The bus was reset, suspended or unplugged: unkey, drop the queues, end the streams. */
void fxb_card_host_lost(struct fxb_card *card);

/* The board's link decoder found damage. */
void fxb_card_link_error(struct fxb_card *card);

/* FXB_STATE_ flags, for lamps. */
uint16_t fxb_card_flags(const struct fxb_card *card);

#endif
