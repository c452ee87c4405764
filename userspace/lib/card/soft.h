/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The soft card: the firmware's core in a thread, on a sound device, a file or a pipe. */
#ifndef FXB_CARD_SOFT_H
#define FXB_CARD_SOFT_H

#include "card/server.h"
#include "card/spec.h"

/* What stands in for the card's converters. It is the first member of each kind. */
struct analogue {
	/*
	 * Runs the core for some blocks, or else waits a few milliseconds.
	 * Gives CARD_IDLE to go on, CARD_ENDED or CARD_FAILED.
	 */
	enum card_result (*step)(struct analogue *analogue, struct server *server,
				 struct error *err);
	void (*close)(struct analogue *analogue);
};

struct analogue *recording_open(const char *path, const struct card_options *options,
				struct error *err);

struct soft_card;

/* Makes up a serial number, if *@serial is 0. NULL without memory. */
struct server *soft_card_server(uint32_t *serial);

/* Takes over @analogue and @server. The card serves @fd until the caller closes that, or it ends. */
struct soft_card *soft_card_start(struct analogue *analogue, struct server *server, int *fd,
				  struct error *err);

/* Once the descriptor is closed at either end. Says why the card stopped. */
enum card_result soft_card_finish(struct soft_card *soft, struct error *err);

#endif
