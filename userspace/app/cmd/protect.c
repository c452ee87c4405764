// SPDX-License-Identifier: GPL-2.0-or-later
/* One check for all commands, before any of them has opened a file. */
#include "cmd/protect.h"

#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "cmd/common.h"
#include "program/alloc.h"
#include "program/file_uses.h"

/* The recording may be named by the settings, whose faults the command itself reports. */
static int note_card(const struct args *args, struct error *err)
{
	struct settings *settings = settings_peek();
	const char *stored = settings ? settings_get(settings, "card", "card") : NULL;
	const char *spec = args_text(args, "card", stored);
	const char *recording = spec ? card_recording_path(spec) : NULL;
	int result = recording ? file_will_read(recording, err) : 0;

	settings_free(settings);
	return result;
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

static int note_settings(struct error *err)
{
	char *path = xcheck(config_path(SETTINGS_FILE));
	int result = file_will_read(path, err);

	free(path);
	return result;
}

int protect_inputs(const struct usage *usage, const struct args *args, struct error *err)
{
	const char *operand = args_operand(args, 0);
	int result = file_will_read(operand ? operand : "-", err);
	const struct option_spec *spec;

	for (size_t i = 1; !result && (operand = args_operand(args, i)); i++)
		result = file_will_read(operand, err);
	for (size_t i = 0; !result && (spec = usage_option(usage, i)); i++)
		result = note_option(spec, args, err);

	/* In this order, since what "fxb config" prints may well be added to the settings. */
	return result || file_may_write("-", err) ? -1 : note_settings(err);
}
