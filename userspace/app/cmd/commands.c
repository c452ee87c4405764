// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/command.h"

static const struct command *const commands[] = {
	&decode_command, &encode_command,     &rtty_command,
	&amtor_command,	 &packet_command,     &wefax_command,
	&tune_command,	 &meteor_command,     &doppler_command,
	&tnc_command,	 &attach_command,     &sim_command,
	&config_command, &status_command,     &doctor_command,
	&unkey_command,	 &bootloader_command, NULL,
};

const struct command fxb_command = {
	.name = "fxb",
	.usage.operands = "COMMAND [options]",
	.usage.summary = "an amateur-radio data station",
	.usage.example = "fxb doctor\nfxb decode rtty recording.wav",
	.modes = commands,
};

void commands_complete(void)
{
	decode_complete();
	encode_complete();
	terminal_complete();
	wefax_complete();
}
