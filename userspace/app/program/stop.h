/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SIGINT, SIGTERM, SIGHUP and SIGQUIT as a request to finish in good order. */
#ifndef FXB_PROGRAM_STOP_H
#define FXB_PROGRAM_STOP_H

#include <stdbool.h>

/* From now on these signals interrupt system calls, and SIGPIPE is ignored. */
void stop_catch_signals(void);

/* Unless they are caught already: they still end the program, but only once it has finished. */
void stop_defer_signals(void);

bool stop_requested(void);

/* Readable once a stop is requested, for poll(); -1 before stop_catch_signals(). */
int stop_fd(void);

#endif
