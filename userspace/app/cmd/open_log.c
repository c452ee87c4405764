// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/open_log.h"

#include "base/file_roles.h"
#include "base/util.h"
#include "program/notice.h"

const struct option_spec log_options[] = {
	{ "log", OPTION_PATH, "FILE", "add to this log (default: one in ~/.local/share/faxboard)" },
	{ "no-log", OPTION_FLAG, NULL, "keep no log" },
	{ 0 },
};

int open_log(const struct args *args, const char *name, struct log **log, struct error *err)
{
	const char *path = args_text(args, "log", NULL);
	struct error doubt;

	*log = NULL;
	if (args_has(args, "no-log"))
		return 0;
	if (path && file_check_ending(path, "plain text", ".log .txt", &doubt))
		notice("%s", doubt.text); /* no error, since earlier releases began such files */
	*log = log_open(path, name, err);
	if (*log)
		return 0;
	append(err->text, sizeof(err->text), "; name another with --log, or give --no-log");
	return -1;
}
