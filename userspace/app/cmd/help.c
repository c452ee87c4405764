// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "cmd/command.h"

#define WIDTH 79
#define HELP_COLUMN 24

/* The cursor is at @column; further lines start at @indent. */
static void print_wrapped(const char *text, int column, int indent)
{
	while (*text) {
		int size = (int)strcspn(text, " \n");

		if (column > indent && column + 1 + size > WIDTH)
			column = printf("\n%*s", indent, "") - 1;
		column += printf("%s%.*s", column > indent ? " " : "", size, text);
		text += size;
		if (*text == '\n')
			column = printf("\n%*s", indent, "") - 1;
		text += *text != '\0';
	}
	putchar('\n');
}

static void print_entry(const char *term, const char *text, int indent)
{
	if (printf("  %-*s", indent - 2, term) > indent || (int)strlen(term) > indent - 4)
		printf("\n%*s", indent, "");
	print_wrapped(text, indent, indent);
}

static void print_option(const struct option_spec *spec)
{
	char term[256] = "", text[1024] = "";

	if (spec->letter)
		append(term, sizeof(term), "-%c, ", spec->letter);
	append(term, sizeof(term), "--%s", spec->name);
	if (spec->kind != OPTION_FLAG)
		append(term, sizeof(term), " %s", spec->value);

	append(text, sizeof(text), "%s", spec->help);
	if (spec->kind == OPTION_INTEGER || spec->kind == OPTION_NUMBER)
		append(text, sizeof(text), " [%.10g..%.10g]", spec->min, spec->max);
	option_add_other_names(spec, text, sizeof(text));
	print_entry(term, text, HELP_COLUMN);
}

static void print_modes(const char *title, const struct command *command)
{
	bool top = command == &fxb_command;

	printf("\n%s:\n", top ? "Commands" : "Modes");
	for (const struct command *const *mode = command->modes; *mode; mode++)
		print_entry((*mode)->name, (*mode)->usage.summary, 14);
	printf("\n'%s %s --help' gives the options%s.\n", title, top ? "COMMAND" : "MODE",
	       top ? ", and 'fxb --version' the version" : "");
}

void print_help(const char *title, const struct command *command)
{
	const struct usage *usage = &command->usage;
	const struct option_spec *spec;
	char head[512] = "";

	append(head, sizeof(head), "%s - %s", title, usage->summary);
	print_wrapped(head, 0, 0);
	printf("\nUsage: %s%s%s%s\n", title, command->modes ? "" : " [options]",
	       usage->operands ? " " : "", usage->operands ? usage->operands : "");
	if (usage->details) {
		putchar('\n');
		print_wrapped(usage->details, 0, 0);
	}

	if (command->modes)
		print_modes(title, command);
	for (size_t i = 0; (spec = usage_option(usage, i)); i++) {
		if (!i)
			puts("\nOptions:");
		print_option(spec);
	}

	puts("\nExample:");
	for (const char *line = usage->example; *line;) {
		int size = (int)strcspn(line, "\n");

		printf("  %.*s\n", size, line);
		line += size + (line[size] == '\n');
	}
}
