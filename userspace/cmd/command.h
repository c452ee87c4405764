/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The commands of fxb, and the modes of "fxb decode" and "fxb encode". */
#ifndef FXB_CMD_COMMAND_H
#define FXB_CMD_COMMAND_H

#include "cmd/args.h"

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
extern const struct command *commands[];

/* @title is the command as typed: "fxb decode rtty". */
void print_help(const char *title, const struct command *command);

#define LATER __attribute__((weak))
extern const struct command LATER attach_command, LATER sim_command, LATER config_command,
	LATER status_command, LATER doctor_command;
extern const struct command LATER rtty_command, LATER amtor_command, LATER tune_command,
	LATER packet_command, LATER tnc_command;
extern const struct command LATER wefax_command, LATER meteor_command, LATER doppler_command,
	LATER bootloader_command;

extern const struct command LATER decode_afsk1200, LATER decode_afsk300, LATER decode_g3ruh9600,
	LATER decode_bpsk1200;
extern const struct command LATER decode_rtty, LATER decode_ascii, LATER decode_amtor_fec,
	LATER decode_amtor_arq, LATER decode_navtex;
extern const struct command LATER decode_cw, LATER decode_ccw, LATER decode_psk31,
	LATER decode_wefax, LATER decode_wefax_am, LATER decode_apt;

extern const struct command LATER encode_afsk1200, LATER encode_afsk300, LATER encode_g3ruh9600,
	LATER encode_bpsk1200;
extern const struct command LATER encode_rtty, LATER encode_ascii, LATER encode_amtor_fec,
	LATER encode_amtor_arq, LATER encode_navtex;
extern const struct command LATER encode_cw, LATER encode_ccw, LATER encode_psk31,
	LATER encode_wefax, LATER encode_wefax_am, LATER encode_apt;

#endif
