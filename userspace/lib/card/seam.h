/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Joins the cards of a sound device's successive owners into one. Each starts its clock anew, and
 * the program sees a single clock with a gap.
 */
#ifndef FXB_CARD_SEAM_H
#define FXB_CARD_SEAM_H

#include "core/link/wire.h"

/* All zero is the initial state. */
struct seam {
	uint32_t offset; /* the program's time, less the card's */
	bool playing; /* audio of ours has yet to leave the jack */
	uint32_t played_time; /* when it will have */
	bool gap; /* some never did, and the next audio received is to say so */
};

void seam_receive(struct seam *seam, union fxb_message *msg);

/* Puts @msg, a FXB_CMD_TX_AUDIO, on the card's clock. @state is the latest that was received. */
void seam_send(struct seam *seam, struct fxb_audio *msg, const struct fxb_state *state);

/* The card has gone. Returns true if it took audio of ours with it. */
bool seam_tear(struct seam *seam);

#endif
