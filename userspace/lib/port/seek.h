/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where an operator's keys and clicks lead. Each gives the setup for dial_tune().
 * A named mode is kept: for a signal of another kind only the centre moves, and
 * it takes seek_signal() on that very signal to change the mode.
 */
#ifndef FXB_PORT_SEEK_H
#define FXB_PORT_SEEK_H

#include "port/dial.h"

/* The signal that is being read or lies on our tones, or else the nearest. */
int seek_signal(struct dial *dial, struct setup *wanted, struct error *err);

/* Would it take the mode of @signal as well, if need be? */
bool seek_reads(const struct dial *dial, const struct verdict *signal);

/* The next one down (-1) or up (1). */
int seek_beside(struct dial *dial, int direction, struct setup *wanted, struct error *err);

/* A signal within @reach_hz of @hz, or else that place itself. */
int seek_at(struct dial *dial, double hz, double reach_hz, struct setup *wanted, struct error *err);

#endif
