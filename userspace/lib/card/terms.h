/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether what a program wants of a sound card suits how its owner has opened it. */
#ifndef FXB_CARD_TERMS_H
#define FXB_CARD_TERMS_H

#include "card/door.h"

/* What the owner would write, were it the program with these @options. */
int terms_from_options(struct ledger_terms *terms, const struct card_options *options,
		       struct error *err);

/* For the ledger, since other programs have other working folders. */
void terms_make_absolute(struct ledger_terms *terms);

void terms_only_listen(struct ledger_terms *terms);

/* Gives the word to answer process @owner with, or -1 if the two cannot both transmit. */
int terms_judge(const struct ledger_terms *ours, const struct ledger_terms *theirs, pid_t owner,
		struct error *err);

/* A bit for each setting that a listener to @streams would miss. */
uint64_t terms_keys_relied_on(uint32_t streams);

#endif
