/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Morse whose tone moves, as from a satellite that is tuned by hand, is one station all the
 * same. It leaves a hump on each tone, and its reader is a second or two behind.
 */
#ifndef FXB_MODES_AUTO_WANDER_H
#define FXB_MODES_AUTO_WANDER_H

#include "modes/auto/crew.h"

/* Is it reading Morse whose tone has lately moved? */
bool wander_is_under_way(const struct reader *reader);

/* May what was found be the reader's own station, on another tone? */
bool wander_explains(const struct reader *reader, const struct finding *finding);

/* If it has wandered to where it was found, it is read @from where it began. -1: no memory. */
int wander_trace_back(const struct crew *crew, struct contest contest, struct finding *finding,
		      int64_t *from);

#endif
