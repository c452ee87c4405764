/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The commands of fxb, and the modes of "fxb decode" and "fxb encode". */
#ifndef FXB_CMD_COMMAND_H
#define FXB_CMD_COMMAND_H

#include "cmd/args.h"
#include "modes/mode.h"

struct command {
	const char *name;
	struct usage usage;
	int (*run)(const struct command *command, const struct args *args,
		   struct error *err); /* 0 or -1 */
	const void *data; /* for a run() that serves several commands */
	const struct command *const *modes; /* instead of run(): chosen by the next word */
};

/* Its modes are the commands. Each such list ends with NULL. */
extern const struct command fxb_command;

/* Call first: fills in the commands that follow the table of modes. */
void commands_complete(void);

/*
 * A command for each mode that has @use. It has its mode as its data, and begins as
 * a copy of what @model_for gives, to which the mode's help and options are added.
 */
const struct command *const *
command_for_each_mode(enum mode_use use, struct command (*model_for)(const struct mode *mode));

/* @title is the command as typed: "fxb decode rtty". */
void print_help(const char *title, const struct command *command);

extern const struct command attach_command;
extern const struct command sim_command;
extern const struct command config_command;
extern const struct command status_command;
extern const struct command doctor_command;
extern const struct command rtty_command;
extern const struct command amtor_command;
extern const struct command tune_command;
extern const struct command packet_command;
extern const struct command tnc_command;
extern const struct command meteor_command;
extern const struct command doppler_command;
extern const struct command bootloader_command;
extern const struct command unkey_command;

extern struct command decode_command, encode_command, scan_command, wefax_command;
void decode_complete(void);
void encode_complete(void);
void scan_complete(void);
void terminal_complete(void);
void wefax_complete(void);

#endif
