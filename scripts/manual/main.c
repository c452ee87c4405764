// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "manual.h"

static void list_commands(void)
{
	for (const struct command *const *command = fxb_command.modes; *command; command++)
		puts((*command)->name);
}

static bool write_document(const char *name)
{
	static const struct {
		const char *name;
		void (*write)(void);
	} documents[] = {
		{ "commands", list_commands },
		{ "fxb", write_main_page },
		{ "faxboard.conf", write_settings_page },
		{ "reference", write_reference },
		{ "completion", write_completion },
	};

	for (size_t i = 0; i < ARRAY_SIZE(documents); i++) {
		if (!strcmp(name, documents[i].name)) {
			documents[i].write();
			return true;
		}
	}
	for (const struct command *const *command = fxb_command.modes; *command; command++) {
		if (!strcmp(name, (*command)->name)) {
			write_command_page(*command);
			return true;
		}
	}
	return false;
}

int main(int argc, char **argv)
{
	commands_complete();
	if (argc != 2 || !write_document(argv[1])) {
		fputs("usage: manual commands|fxb|COMMAND|faxboard.conf|reference|completion\n",
		      stderr);
		return EXIT_FAILURE;
	}
	return fflush(stdout) || ferror(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
