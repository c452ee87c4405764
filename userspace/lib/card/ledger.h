/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the owner of a sound card tells those who share it. It is a file in memory, of which each
 * has a descriptor, so it outlives an owner that is killed.
 */
#ifndef FXB_CARD_LEDGER_H
#define FXB_CARD_LEDGER_H

#include "card/server.h"
#include "io/device_id.h"
#include "ptt/method.h"

/* How the owner opened the card. */
struct ledger_terms {
	uint32_t sends; /* it has a playback device, and a way to key */
	uint32_t rate_hz;
	uint32_t ptt_lead_ms;
	struct device_id playback;
	char ptt[PTT_MAX_TEXT + 1];
	struct ptt_method method;
};

struct ledger_entry {
	int64_t stamp_ms; /* when the card's clock last moved */
	struct server_memory memory;
};

struct ledger {
	uint32_t version;
	uint32_t serial; /* passes from owner to owner */
	uint32_t opening; /* does not: with each, the clock starts again */
	struct ledger_terms terms;
	struct ledger_entry entry;
};

/* Fills in what @ledger lacks: version, opening, and a serial of 0. Returns a descriptor, or -1. */
int ledger_create(struct ledger *ledger);

void ledger_update(int fd, const struct ledger_entry *entry);

/* Returns false for one that another version of the library wrote. */
bool ledger_read(int fd, struct ledger *ledger);

#endif
