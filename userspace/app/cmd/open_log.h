/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The log of a live command. */
#ifndef FXB_CMD_OPEN_LOG_H
#define FXB_CMD_OPEN_LOG_H

#include "cmd/args.h"
#include "ui/log.h"

/* --log, --no-log. */
extern const struct option_spec log_options[];

/* Sets @log to NULL if none is wanted. @name is that of the default file, without ".log". */
int open_log(const struct args *args, const char *name, struct log **log, struct error *err);

#endif
