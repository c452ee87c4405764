/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a connection still owes its program: messages that it kept, and a TX_DONE for each frame. */
#ifndef FXB_CARD_PENDING_H
#define FXB_CARD_PENDING_H

#include "card/connection.h"

/* Makes card_fd() readable now, and at each heartbeat. */
void card_wake(struct card *card);

/* Keeps @msg for card_receive(). */
void card_keep(struct card *card, const struct fxb_header *msg);
bool card_take_kept(struct card *card, union fxb_message *msg);

void card_fail_frames(struct card *card);
void card_settle_frame(struct card *card, const struct fxb_tx_done *done);
void card_check_queue(struct card *card, const struct fxb_state *state);

#endif
