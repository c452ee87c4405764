/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The terminal of "fxb rtty", for another command that has found a signal to answer. */
#ifndef FXB_CMD_TEXT_TERMINAL_H
#define FXB_CMD_TEXT_TERMINAL_H

#include "card/card.h"
#include "port/dial.h"

struct answering {
	struct setup setup;
	bool lsb;
	struct card *card;
	struct handover earlier;
};

/* On a screen that is open, until the user quits. @args has call_options and log_options. */
int terminal_answer(const struct args *args, const struct answering *answering, struct error *err);

#endif
