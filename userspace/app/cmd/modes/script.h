/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The lines that "fxb encode" is to send. They are read and checked before any
 * audio is written, except that a pipe which pauses is sent as it comes.
 */
#ifndef FXB_CMD_MODES_SCRIPT_H
#define FXB_CMD_MODES_SCRIPT_H

#include <stddef.h>

#include "base/error.h"

struct script;

/* Fails if the line cannot be sent. */
typedef int script_check_fn(void *context, const char *line, struct error *err);

/* A @path of NULL or "-" is standard input, @limit is in bytes, and @check may be NULL. */
struct script *script_open(const char *path, size_t limit, script_check_fn *check, void *context,
			   struct error *err);
void script_close(struct script *script);

/* 1 with a line in UTF-8, valid until the next call; 0 at the end; -1. */
int script_next(struct script *script, const char **line, struct error *err);

#endif
