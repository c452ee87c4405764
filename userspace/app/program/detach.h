/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Children that outlive fxb, to tidy up after it. */
#ifndef FXB_PROGRAM_DETACH_H
#define FXB_PROGRAM_DETACH_H

#include "base/host.h"

/* In a child: takes @name, and goes out of reach of the terminal's signals. */
void detach_child(const char *name);

/* The spawn() of struct host. */
pid_t detach_spawn(void *context, const char *name, host_child_fn *run, void *argument, int fd);

#endif
