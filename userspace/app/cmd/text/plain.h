/* SPDX-License-Identifier: GPL-2.0-or-later */
/* "fxb rtty --no-screen": sends standard input, and prints what is received. */
#ifndef FXB_CMD_TEXT_PLAIN_H
#define FXB_CMD_TEXT_PLAIN_H

#include "port/port.h"

/* @linger_s is as in struct contact. */
int text_plain_run(struct card *card, const struct setup *setup, double linger_s,
		   struct error *err);

#endif
