/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A record of a session, only ever added to, and written as it happens:
 * "2026-03-01T18:04:09Z RX CQ CQ DE N0CALL". It holds no control characters.
 * While none is open, nothing is kept. A failure to write is a notice, once.
 */
#ifndef FXB_UI_LOG_H
#define FXB_UI_LOG_H

#include "base/error.h"

#define LOG_RECEIVED "RX"
#define LOG_SENT "TX"
#define LOG_NOTE "--"

/* Opens @path, or if that is NULL, $XDG_DATA_HOME/faxboard/NAME.log (NAME-2.log if in use). */
int log_open(const char *path, const char *name, struct error *err);
void log_close(void);

/* A line of UTF-8. @tag is one of the above. */
void log_line(const char *tag, const char *format, ...) PRINTF_LIKE(2, 3);

/* One byte of running text. A new tag, or a pause of a minute, starts a new line. */
void log_byte(const char *tag, char byte);

#endif
