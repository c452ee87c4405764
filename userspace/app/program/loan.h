/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Puts back the settings that a program meant to put back, if it is killed or crashes. */
#ifndef FXB_PROGRAM_LOAN_H
#define FXB_PROGRAM_LOAN_H

#include "card/card.h"

struct loan;

/* Waits while the card @spec is being put back after another program. */
void loan_await_others(const char *spec);

/* Forks, so call it before the card is opened. NULL, with a notice, if it cannot. */
struct loan *loan_begin(const struct card_options *options);

/* Both accept NULL. A loan that watches a card ends when that is closed. */
void loan_watch(struct loan *loan, struct card *card);
void loan_end(struct loan *loan);

#endif
