// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/command.h"
#include "modes/table.h"
#include "program/alloc.h"

static const struct command *const commands[] = {
	&decode_command,
	&encode_command,
	&scan_command,
	&rtty_command,
	&amtor_command,
	&packet_command,
	&wefax_command,
	&tune_command,
	&meteor_command,
	&doppler_command,
	&tnc_command,
	&attach_command,
	&sim_command,
	&config_command,
	&status_command,
	&doctor_command,
	&unkey_command,
	&bootloader_command,
	NULL,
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
	scan_complete();
	terminal_complete();
	wefax_complete();
}

const struct command *const *
command_for_each_mode(enum mode_use use, struct command (*model_for)(const struct mode *mode))
{
	const struct command **list;
	size_t count = 0;

	while (all_modes[count])
		count++;
	list = xcalloc(count + 1, sizeof(const struct command *));
	count = 0;
	for (const struct mode *const *mode = all_modes; *mode; mode++) {
		const struct usage *own = &(*mode)->usage[use];
		struct command *command;

		if (!own->summary)
			continue;
		list[count++] = command = xcalloc(1, sizeof(*command));
		*command = model_for(*mode);
		command->name = (*mode)->name;
		command->data = *mode;
		command->usage.summary = own->summary;
		command->usage.example = own->example;
		if (own->details)
			command->usage.details = own->details;
		usage_add(&command->usage, own->options);
	}
	return list;
}
