/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_CMD_PROTECT_H
#define FXB_CMD_PROTECT_H

#include "cmd/args.h"

/* Refuses a command line on which an output is also an input, or another output. */
int protect_inputs(const struct usage *usage, const struct args *args, struct error *err);

#endif
