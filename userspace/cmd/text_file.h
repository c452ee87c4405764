/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What "fxb decode" and "fxb encode" do for any keyboard mode. */
#ifndef FXB_CMD_TEXT_FILE_H
#define FXB_CMD_TEXT_FILE_H

#include "cmd/command.h"
#include "modes/text_modem.h"

/*
 * Each is a command's run(), and takes a struct text_mode as the command's
 * data. Decoding sets params.search to whatever the options leave open, prints
 * reports on stderr, and when a pipe pauses calls flush() and carries on.
 */
int text_decode_run(const struct command *command, const struct args *args, struct error *err);
int text_encode_run(const struct command *command, const struct args *args, struct error *err);

#endif
