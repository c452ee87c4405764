/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The card's core on the desk: a host that writes down what it is told. */
#ifndef FXB_TESTS_DESK_CARD_H
#define FXB_TESTS_DESK_CARD_H

#include "core/card/card.h"

#define DESK_LOG 64

struct desk_card {
	struct fxb_card core;
	struct fxb_board board;
	bool host_alive; /* it sends keepalives */
	bool host_full; /* it has no room for messages */

	bool ptt;
	int16_t out[FXB_BLOCK];

	unsigned int count[32]; /* by type */
	union fxb_message last[32];
	struct fxb_tx_done done[DESK_LOG];
};

/* Subscribed to everything, with persistence at its highest. The caller frees it. */
struct desk_card *desk_card_create(const char *serial);

void desk_command(struct desk_card *card, const struct fxb_header *msg);
void desk_set(struct desk_card *card, enum fxb_key key, uint32_t value);

/* A UI frame of @size bytes, whose payload follows from @id. */
void desk_send_frame(struct desk_card *card, uint32_t id, size_t size);
void desk_send_audio(struct desk_card *card, uint32_t time, const int16_t *samples, size_t count,
		     uint16_t flags);

/* One block. NULL is silence. Returns PTT. */
bool desk_step(struct desk_card *card, const int16_t *in);

/* Steps in silence until PTT is @on, and returns the blocks before that one, or -1. */
int desk_until_ptt(struct desk_card *card, bool on, int limit_ms);

uint32_t desk_counter(struct desk_card *card, enum fxb_counter counter);

#endif
