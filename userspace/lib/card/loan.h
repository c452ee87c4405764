/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Puts back the settings that a program meant to put back, if it is killed or crashes. */
#ifndef FXB_CARD_LOAN_H
#define FXB_CARD_LOAN_H

#include "card/card.h"

struct loan;

/* Waits while the card @spec is being put back after another program. */
void loan_await_others(const char *spec);

/* Forks, so call it before the card is opened. NULL, with a notice, if it cannot. */
struct loan *loan_begin(const char *spec);

/* Hands @loan to @card, whose card_set() and card_close() make the two calls below. */
void card_take_loan(struct card *card, struct loan *loan);

/* Both accept NULL. Note a change before the card is told of it. */
void loan_note(struct loan *loan, unsigned int key, uint32_t before, uint32_t after);
void loan_end(struct loan *loan);

#endif
