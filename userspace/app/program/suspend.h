/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ctrl-Z must not stop the programs that share our sound card, so they are given it first. */
#ifndef FXB_PROGRAM_SUSPEND_H
#define FXB_PROGRAM_SUSPEND_H

#include "card/spec.h"

/* For card_options. Also catches SIGTSTP, unless that is caught or ignored already. */
struct card_pause *suspend_guard(void);

/* Stops process @pid, or with 0 our group, as SIGTSTP would. Returns once we run again. */
void suspend_now(pid_t pid);

#endif
