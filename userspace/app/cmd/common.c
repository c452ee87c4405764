// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/common.h"

#include <stdio.h>

#include "base/files.h"
#include "base/util.h"
#include "program/host.h"
#include "program/notice.h"
#include "ui/log.h"

struct audio_input *open_input(const struct args *args, unsigned int rate_hz, struct error *err)
{
	struct audio_source source = source_from_args(args, &program_host);

	source.path = args_operand(args, 0) ? args_operand(args, 0) : "-";
	source.frequency_hz = 0; /* such a command may mean something else by it */
	source.center_hz = rate_hz / 4.0; /* with no mode, all the band is wanted */
	return audio_input_open(&source, rate_hz, err);
}

const struct option_spec call_options[] = {
	{ "call", OPTION_TEXT, "CALL", "this station's callsign (default: from the settings)" },
	{ 0 },
};

const char *station_call(const struct args *args)
{
	return args_text(args, "call", settings_get("station", "call"));
}

bool tuning_is_given(const struct args *args)
{
	static const char *const names[] = { "preset", "mark", "space",	  "center",
					     "shift",  "baud", "reverse", NULL };

	for (const char *const *name = names; *name; name++)
		if (args_has(args, *name))
			return true;
	return false;
}

int flush_output(struct error *err)
{
	if (fflush(stdout) || ferror(stdout))
		return fail(err, "cannot write to standard output: %m");
	return 0;
}

const struct option_spec log_options[] = {
	{ "log", OPTION_PATH, "FILE", "add to this log (default: one in ~/.local/share/faxboard)" },
	{ "no-log", OPTION_FLAG, NULL, "keep no log" },
	{ 0 },
};

int open_log(const struct args *args, const char *name, struct error *err)
{
	const char *path = args_text(args, "log", NULL);
	struct error doubt;

	if (args_has(args, "no-log"))
		return 0;
	if (path && file_check_ending(path, "plain text", ".log .txt", &doubt))
		notice("%s", doubt.text); /* no error, since earlier releases began such files */
	if (!log_open(path, name, err))
		return 0;
	append(err->text, sizeof(err->text), "; name another with --log, or give --no-log");
	return -1;
}
