/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Standard input as the characters that a mode can send, read without ever waiting. */
#ifndef FXB_CMD_TEXT_FEEDER_H
#define FXB_CMD_TEXT_FEEDER_H

#include "base/error.h"
#include "modes/setup.h"

#define FEEDER_NOTHING_YET (-1)
#define FEEDER_ENDED (-2)

struct feeder;

struct feeder *feeder_start(const struct setup *setup, struct error *err);

/* Fails if the input could not be read, and warns of characters that were respelt. */
int feeder_stop(struct feeder *feeder, struct error *err);

/* A character or one of the above. The first leaves it in place. */
int feeder_peek(struct feeder *feeder);
int feeder_take(struct feeder *feeder);

#endif
