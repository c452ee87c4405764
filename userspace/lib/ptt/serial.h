/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A serial port's RTS and DTR, as TIOCM_ bits. */
#ifndef FXB_PTT_SERIAL_H
#define FXB_PTT_SERIAL_H

#include <sys/ioctl.h>

#include "ptt/ptt.h"

/*
 * Linux has raised both lines of a port just opened. This leaves only @high so,
 * with no handshake. Returns false if the port has no such lines.
 */
bool serial_rest(int fd, int high);

/* Any program that opens the port raises both again. Puts back the @watched ones, as in @high. */
enum ptt_health serial_check(int fd, int watched, int high);

#endif
