/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The receiving half of a modem: a receiver, tuned by the operator or by a search. */
#ifndef FXB_MODES_TELEPRINTER_TUNER_H
#define FXB_MODES_TELEPRINTER_TUNER_H

#include "modes/teleprinter/search/finder.h"
#include "scan/scanner.h"

/* The first member of a mode's own state. It gives the mode these operations. */
struct tuner {
	struct modem modem;
	const struct receiver_kind *kind;
	struct fsk_params params;
	struct sink sink;
	struct receiver *receiver; /* NULL until a search has found something; then @room */
	struct receiver *room;

	/* Only for a search. Places are those of its history. */
	struct scanner scanner;
	struct finder finder;
	uint64_t receiver_start;
	uint64_t searched; /* when it last looked */
	struct fsk_finding likely; /* the best so far, while it is not sure */
	unsigned int doubts; /* looks since there has been one */
};

/* The whole of a mode's state, of @size, with zeros after the tuner. NULL if there is no memory. */
struct modem *tuner_create(size_t size, const struct mode *mode, const struct receiver_kind *kind,
			   const struct fsk_params *params, const struct sink *sink);
void tuner_destroy(struct modem *modem);
void tuner_configure(struct modem *modem, const void *own);
void tuner_receive(struct modem *modem, const float *samples, size_t count);
void tuner_flush(struct modem *modem);

/* As for a modem that is not sending. */
void tuner_status(const struct modem *modem, struct modem_status *status);

#endif
