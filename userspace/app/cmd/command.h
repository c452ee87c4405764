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
extern const struct command *const commands[];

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
extern const struct command wefax_command;
extern const struct command meteor_command;
extern const struct command doppler_command;
extern const struct command bootloader_command;

extern const struct command decode_afsk1200;
extern const struct command decode_afsk300;
extern const struct command decode_g3ruh9600;
extern const struct command decode_bpsk1200;
extern const struct command decode_rtty;
extern const struct command decode_ascii;
extern const struct command decode_amtor_fec;
extern const struct command decode_amtor_arq;
extern const struct command decode_navtex;
extern const struct command decode_cw;
extern const struct command decode_ccw;
extern const struct command decode_psk31;
extern const struct command decode_wefax;
extern const struct command decode_wefax_am;
extern const struct command decode_apt;

extern const struct command encode_afsk1200;
extern const struct command encode_afsk300;
extern const struct command encode_g3ruh9600;
extern const struct command encode_bpsk1200;
extern const struct command encode_rtty;
extern const struct command encode_ascii;
extern const struct command encode_amtor_fec;
extern const struct command encode_amtor_arq;
extern const struct command encode_navtex;
extern const struct command encode_cw;
extern const struct command encode_ccw;
extern const struct command encode_psk31;
extern const struct command encode_wefax;
extern const struct command encode_wefax_am;
extern const struct command encode_apt;

#endif
