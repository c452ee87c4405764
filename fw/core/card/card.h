/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The whole card but its pins: commands and audio in; messages, audio and PTT
 * out. No call may interrupt another.
 */
#ifndef FXB_CORE_CARD_CARD_H
#define FXB_CORE_CARD_CARD_H

#include "core/card/state.h"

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

/* When a board loses output, frames on the air fail, others wait, and lost audio is reported. */
void fxb_card_set_output_lost(struct fxb_card *card, bool lost);

/* The bus was reset, suspended or unplugged: unkey, drop the queues, end the streams. */
void fxb_card_host_lost(struct fxb_card *card);

/* While a board has no analogue side, whatever is given to it to send is aborted. */
void fxb_card_set_offline(struct fxb_card *card, bool offline);

/* A frame's preamble lasts until the radio is keyed, and TXDELAY counts from then. */
void fxb_card_set_keying(struct fxb_card *card, enum fxb_keying keying);

/*
 * For a radio that is only asked now and then: it last answered @ms ago, or 0 if
 * nothing is in doubt. Frames since then are not yet reported, and PTT shows as on.
 */
void fxb_card_set_unproven(struct fxb_card *card, uint32_t ms);

/* For a board that knows better than the core, its blocks not being real milliseconds. */
void fxb_card_set_host_silence(struct fxb_card *card, uint32_t ms);

/* Is anything queued, or on the air? */
bool fxb_card_busy(const struct fxb_card *card);

/* The board's link decoder found damage. */
void fxb_card_link_error(struct fxb_card *card);

#endif
