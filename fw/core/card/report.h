/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the card tells its host. For card.c alone. */
#ifndef FXB_CORE_CARD_REPORT_H
#define FXB_CORE_CARD_REPORT_H

#include "core/card/state.h"

/* Counts a message that finds no room. */
bool fxb_report(struct fxb_card *card, const struct fxb_header *msg);

/* Sends those of FXB_MASK_REPORTS that are in @mask. */
void fxb_report_asked(struct fxb_card *card, uint32_t mask);

/* A fxb_frame_fn, with the card as its context. */
void fxb_report_frame(void *context, const struct fxb_frame *frame);

/* The host's flow control rests on these, so they wait for room. */
void fxb_report_done(struct fxb_card *card);

/* After each block: frames that are done, a change of state, the heartbeat. */
void fxb_report_news(struct fxb_card *card);

/* The block of input at the card's time, for a board with wide_audio. */
void fxb_report_block(struct fxb_card *card, const int16_t block[FXB_BLOCK]);

#endif
