/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The program's words to its user. */
#ifndef FXB_PROGRAM_NOTICE_H
#define FXB_PROGRAM_NOTICE_H

#include "base/error.h"

/* One line on stderr, after "fxb: ", with control characters made harmless. Main thread only. */
void notice(const char *format, ...) PRINTF_LIKE(1, 2);

/* Sends notices to @sink instead, as a full-screen program must; NULL undoes it. */
void notice_redirect(void (*sink)(void *context, const char *text), void *context);

/* A line that the next, or a notice, replaces on a terminal. NULL only takes it away. */
void notice_progress(const char *text);

/* Prints part of a line on stdout. Where the two meet, a notice then starts below it. */
void print_running_text(const char *text);

#endif
