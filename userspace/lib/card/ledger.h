/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the owner of a sound card tells those who share it. It is a file in memory, of which each
 * has a descriptor, so it outlives an owner that is killed.
 */
#ifndef FXB_CARD_LEDGER_H
#define FXB_CARD_LEDGER_H

#include "card/server.h"
#include "card/spec.h"
#include "io/device_id.h"
#include "ptt/method.h"

/* How a card is opened and keyed, or how a program would have it. */
struct terms {
	uint32_t sends; /* it has a playback device, and a way to key */
	uint32_t rate_hz; /* 0 if none was asked for */
	uint32_t ptt_lead_ms;
	struct device_id playback;
	char ptt[PTT_MAX_TEXT + 1];
	struct ptt_method method;
};

struct ledger {
	uint32_t version;
	uint32_t serial; /* passes from owner to owner */
	int64_t opened_ms; /* does not */
	int64_t stamp_us; /* when the input at the card's present time came; 0 for a new card */
	uint32_t cut_loans; /* lines that were taken back while keyed */
	struct server_memory memory;
	struct terms terms;
};

/* Fills in the version. Returns a descriptor, or -1. */
int ledger_create(struct ledger *ledger);
bool ledger_write(int fd, const struct ledger *ledger);

/* Returns false for one that another version of the library wrote, or that makes no sense. */
bool ledger_read(int fd, struct ledger *ledger);

/*
 * Makes the ledger at @fd, or failing that a new one, into that of a program with @terms. Its
 * @defaults replace nothing that others rely on, and if it is @returning nothing at all. Returns
 * false if they are out of range.
 */
bool ledger_inherit(struct ledger *ledger, int fd, const struct terms *terms,
		    const struct fxb_settings *defaults, bool returning);

/* A bit for each setting that a listener to @streams would miss. */
uint64_t ledger_keys_relied_on(uint32_t streams);

/* For a card that only listens: could a program with @terms send through it as it is? */
bool ledger_suits_loan(const struct ledger *ledger, const struct terms *terms);

int terms_from_options(struct terms *terms, const struct card_options *options, struct error *err);
void terms_only_listen(struct terms *terms);
bool terms_play_alike(const struct terms *a, const struct terms *b);

/* Fails unless the keying line is there and free. Never opens it. */
int terms_check_line(const struct terms *terms, struct error *err);

/* Fails unless we can transmit on a card that process @owner runs, and that sends. */
int terms_check(const struct terms *ours, const struct terms *theirs, pid_t owner,
		struct error *err);

#endif
