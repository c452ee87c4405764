/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A station that starts afresh in the midst of an ARQ contact would answer the other's
 * rephasing as a new call, and that answer can pass for an acknowledgement. So a contact
 * leaves a file among the user's data, for as long as the other station may believe in it.
 */
#ifndef FXB_PROGRAM_UNFINISHED_H
#define FXB_PROGRAM_UNFINISHED_H

#include "port/port.h"

/* Each time that @port has run, on @card. */
void unfinished_watch(struct port *port, const struct card *card);

#endif
