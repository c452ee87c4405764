// SPDX-License-Identifier: GPL-2.0-or-later
/* The data half of the bash completion; completion.bash is the logic. */
#include <stdio.h>
#include <stdlib.h>

#include "manual.h"
#include "program/alloc.h"

static const char *value_of(const struct option_spec *spec)
{
	switch (spec->kind) {
	case OPTION_FLAG:
		return "";
	case OPTION_PATH:
		return "=@file";
	default:
		return "=";
	}
}

static void write_words(const char *path, const struct command *command)
{
	const struct option_spec *spec;

	printf("\t'%s') echo '", path);
	for (const struct command *const *mode = command->modes; mode && *mode; mode++)
		printf("%s ", (*mode)->name);
	if (command->usage.max_operands)
		printf("@file ");
	for (size_t i = 0; (spec = usage_option(&command->usage, i)); i++) {
		const char *choices = spec->kind == OPTION_CHOICE ? spec->value : "";

		printf("--%s%s%s ", spec->name, value_of(spec), choices);
		if (spec->letter)
			printf("-%c%s%s ", spec->letter, value_of(spec), choices);
	}
	printf("--help%s' ;;\n", command == &fxb_command ? " --version" : "");

	for (const struct command *const *mode = command->modes; mode && *mode; mode++) {
		char *longer = xasprintf("%s %s", path, (*mode)->name);

		write_words(longer, *mode);
		free(longer);
	}
}

void write_completion(void)
{
	puts("\n_fxb_words() {\n\tcase $1 in");
	write_words("fxb", &fxb_command);
	puts("\tesac\n}");
}
