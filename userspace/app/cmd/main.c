// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "program/file_uses.h"
#include "program/notice.h"
#include "ui/log.h"
#include "ui/screen.h"

#define EXIT_USAGE 2

static bool asks_for_help(int argc, char **argv)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h"))
			return true;
	return false;
}

static const struct command *find_mode(const struct command *command, const char *name)
{
	for (const struct command *const *mode = command->modes; *mode; mode++)
		if (!strcasecmp((*mode)->name, name))
			return *mode;
	return NULL;
}

static int refuse_mode(const struct command *command, const char *name, struct error *err)
{
	const char *kind = command == &fxb_command ? "command" : "mode";

	if (name && name[0] != '-')
		fail_usage(err, "there is no %s '%.60s'; choose from", kind, name);
	else
		fail_usage(err, "name a %s first (--help describes them):", kind);
	for (const struct command *const *mode = command->modes; *mode; mode++)
		append(err->text, sizeof(err->text), " %s", (*mode)->name);
	return -1;
}

/* The recording may be named by the settings, whose faults the command itself reports. */
static int note_card(const struct args *args, struct error *err)
{
	const char *spec, *recording;
	struct error ignored;

	if (!args_has(args, "card") && !args_operand(args, 0))
		settings_load(&ignored);
	spec = card_option(args, "card");
	recording = spec ? card_recording_path(spec) : NULL;
	return recording ? file_will_read(recording, err) : 0;
}

static int note_option(const struct option_spec *spec, const struct args *args, struct error *err)
{
	const char *path = args_text_of(args, spec);

	if (spec->kind != OPTION_PATH)
		return 0;
	if (!strcmp(spec->name, "card"))
		return note_card(args, err);
	if (!path)
		return 0;
	return spec->input ? file_will_read(path, err) : file_will_write(path, err);
}

/* Before any file is opened: refuses an output that is also an input, or another output. */
static int protect_inputs(const struct usage *usage, const struct args *args, struct error *err)
{
	const char *operand = args_operand(args, 0);
	int result = file_will_read(operand ? operand : "-", err);
	const struct option_spec *spec;

	for (size_t i = 1; !result && (operand = args_operand(args, i)); i++)
		result = file_will_read(operand, err);
	for (size_t i = 0; !result && (spec = usage_option(usage, i)); i++)
		result = note_option(spec, args, err);

	/* In this order, since what "fxb config" prints may well be added to the settings. */
	return result || file_may_write("-", err) ? -1 : file_will_read(settings_path(), err);
}

static int dispatch(int argc, char **argv, struct error *err)
{
	const struct command *command = &fxb_command, *mode;
	bool help = argc > 1 && !strcmp(argv[1], "help");
	char title[64] = "fxb";
	struct args *args;
	int result;

	if (argc == 2 && !strcmp(argv[1], "--version")) {
		puts("fxb " FXB_VERSION);
		return 0;
	}

	argc -= help;
	argv += help;
	for (; command->modes && argc > 1 && (mode = find_mode(command, argv[1])); argc--, argv++) {
		command = mode;
		append(title, sizeof(title), " %s", command->name);
	}

	if (command->modes && argc > 1 && argv[1][0] != '-')
		return refuse_mode(command, argv[1], err);
	if (help || asks_for_help(argc, argv)) {
		print_help(title, command);
		return 0;
	}
	if (command->modes)
		return refuse_mode(command, NULL, err);

	args = args_parse(title, &command->usage, argc, argv, err);
	if (!args)
		return -1;
	result = protect_inputs(&command->usage, args, err) ? -1 : command->run(command, args, err);
	screen_close();
	log_close();
	free(args);
	return screen_was_given_up() ? 0 : result;
}

int main(int argc, char **argv)
{
	struct error err = { 0 };

	commands_complete();
	if (!dispatch(argc, argv, &err) && !flush_output(&err))
		return EXIT_SUCCESS;

	notice("%s", err.text);
	return err.usage ? EXIT_USAGE : EXIT_FAILURE;
}
