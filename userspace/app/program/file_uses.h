/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which files this program reads and which it writes, so that none is both. Main thread only. */
#ifndef FXB_PROGRAM_FILE_USES_H
#define FXB_PROGRAM_FILE_USES_H

#include "base/error.h"

/*
 * Each fails if the file, by whatever name or link, is already known in a role
 * that this one would harm or be harmed by. "-" is standard input or output.
 * Devices and pipes hold nothing to lose, and always pass.
 */
int file_will_read(const char *path, struct error *err);
int file_will_write(const char *path, struct error *err);

/* The check of file_will_write(), but the file is not remembered. */
int file_may_write(const char *path, struct error *err);

#endif
