/* SPDX-License-Identifier: GPL-2.0-or-later */
/* fxb as the library sees it. */
#ifndef FXB_PROGRAM_HOST_H
#define FXB_PROGRAM_HOST_H

#include "base/host.h"

extern const struct host program_host;

/* In a child that is to outlive fxb: takes @name, and goes out of reach of the terminal's signals. */
void detach_child(const char *name);

#endif
