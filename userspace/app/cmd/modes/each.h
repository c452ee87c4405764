/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A command for each mode in the table. */
#ifndef FXB_CMD_MODES_EACH_H
#define FXB_CMD_MODES_EACH_H

#include "cmd/command.h"
#include "modes/mode.h"

/*
 * For the modes that have @use. Each has its mode as its data, and begins as a copy
 * of what @model_for gives, to which the mode's help and options are added.
 */
const struct command *const *
command_for_each_mode(enum mode_use use, struct command (*model_for)(const struct mode *mode));

#endif
