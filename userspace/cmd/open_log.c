// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/open_log.h"

#include "base/util.h"

const struct option_spec log_options[] = {
	{ "log", OPTION_PATH, "FILE", "add to this log (default: one in ~/.local/share/faxboard)" },
	{ "no-log", OPTION_FLAG, NULL, "keep no log" },
	{ 0 },
};

int open_log(const struct args *args, const char *name, struct log **log, struct error *err)
{
	*log = NULL;
	if (args_has(args, "no-log"))
		return 0;
	*log = log_open(args_text(args, "log", NULL), name, err);
	if (*log)
		return 0;
	append(err->text, sizeof(err->text), "; name another with --log, or give --no-log");
	return -1;
}
