/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SIGINT, SIGTERM, SIGHUP and SIGQUIT as a request to finish in good order, and SIGTSTP. */
#ifndef FXB_PROGRAM_STOP_H
#define FXB_PROGRAM_STOP_H

#include <stdbool.h>
#include <sys/types.h>

/* From now on these signals interrupt system calls, and SIGPIPE is ignored. */
void stop_catch_signals(void);

/* Unless they are caught already: they still end the program, but only once it has finished. */
void stop_defer_signals(void);

bool stop_requested(void);

/* Readable once a stop is requested, for poll(); -1 before stop_catch_signals(). */
int stop_fd(void);

/*
 * Ctrl-Z must not stop the programs that share our sound card, so they are given it first.
 * This is for card_options. It also catches SIGTSTP, unless that is caught or ignored already.
 */
struct card_pause *suspend_guard(void);

/* Stops process @pid, or with 0 our group, as SIGTSTP would. Returns once we run again. */
void suspend_now(pid_t pid);

#endif
