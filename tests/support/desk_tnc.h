/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card on the desk that is a KISS TNC too, with a client that writes down what it is told. */
#ifndef FXB_TESTS_DESK_TNC_H
#define FXB_TESTS_DESK_TNC_H

#include "core/card/tnc.h"
#include "support/desk_card.h"

struct desk_tnc {
	struct desk_card host; /* its commands go through desk_tnc_command() */
	struct fxb_tnc tnc;
	bool client_full; /* it has no room for frames */

	const uint8_t *unsent;
	size_t unsent_size;
	uint8_t heard[8192];
	size_t heard_size;
};

/* With persistence at its highest, and no host alive. The caller frees it. */
struct desk_tnc *desk_tnc_create(void);

void desk_tnc_command(struct desk_tnc *desk, const struct fxb_header *msg);

/* The TNC takes what it has room for, now and at each step. @bytes must last until then. */
void desk_tnc_write(struct desk_tnc *desk, const void *bytes, size_t size);

/* One block, with the output wired to the input. Returns PTT. */
bool desk_tnc_step(struct desk_tnc *desk);

#endif
