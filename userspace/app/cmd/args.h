/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The command line, checked against a command's options. */
#ifndef FXB_CMD_ARGS_H
#define FXB_CMD_ARGS_H

#include "base/options.h"

/* @argv[0] is skipped. @title is the command as typed: "fxb decode rtty". The caller frees it. */
struct args *args_parse(const char *title, const struct usage *usage, int argc, char **argv,
			struct error *err);

/* Adds "; also --centre" to @text, if it has any. */
void option_add_other_names(const struct option_spec *spec, char *text, size_t size);

/* For a failure that turns out to be the command line's. */
static inline int blame_usage(struct error *err)
{
	err->usage = true;
	return -1;
}

#endif
