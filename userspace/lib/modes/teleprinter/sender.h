/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sending half of the teleprinter modes that transmit without a break. */
#ifndef FXB_MODES_TELEPRINTER_SENDER_H
#define FXB_MODES_TELEPRINTER_SENDER_H

#include "modes/steady.h"
#include "modes/teleprinter/modulator.h"
#include "modes/teleprinter/tuner.h"

/* The first member of a mode's own state. It gives the mode these operations. */
struct sender {
	struct tuner tuner;
	struct steady steady;
	struct modulator modulator;
	bool finishing;
	bool ending; /* set by load() once it is too late to take more text */
};

/* Such a mode's design. */
struct sender_design {
	const struct receiver_kind *kind;
	size_t size; /* of its own state, which starts as zeros */

	/* Readies the mode for a new transmission. */
	void (*begin)(struct sender *sender);

	/* Loads the modulator with what begins at sample @at. False if the transmission is over. */
	bool (*load)(struct sender *sender, uint64_t at);
};

struct modem *sender_create(const struct mode *mode, const void *params, const struct sink *sink);
void sender_command(struct modem *modem, enum modem_command command);
bool sender_transmit(struct modem *modem, struct burst *burst);
void sender_status(const struct modem *modem, struct modem_status *status);

#define SENDER_OPERATIONS                                                                \
	.create = sender_create, .destroy = tuner_destroy, .configure = tuner_configure, \
	.receive = tuner_receive, .flush = tuner_flush, .command = sender_command,       \
	.transmit = sender_transmit, .status = sender_status

/* Tells the host that @c, unless it is 0, will have left @bits after sample @at. */
void sender_sent(const struct sender *sender, char c, uint64_t at, double bits);

#endif
