/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How one setup stands to one that reads some signal. */
#ifndef FXB_MODES_AUTO_LIKENESS_H
#define FXB_MODES_AUTO_LIKENESS_H

#include "modes/setup.h"

/* In mode, polarity, speed and shift, the last two to within a share @slack of those of @a. */
bool setups_are_alike(const struct setup *a, const struct setup *b, double slack);

/* In bits and parity, if they have those. */
bool setups_share_format(const struct setup *a, const struct setup *b);

/* Do they read the same signal: closely alike, and in format and frequency too? */
bool setups_agree(const struct setup *a, const struct setup *b);

/* A verdict's may be a stand-in for unattended use, with no knobs. Gives the mode that has them. */
struct setup setup_for_operator(const struct setup *setup);

/* Moves the centre, to the hertz, and ends any search. */
int setup_centre(struct setup *setup, double hz, struct error *err);

/*
 * Gives @ours what it needs to read the signal that @theirs does, and keeps the rest:
 * its mode, AFC, squelch, selcalls and speed of sending. After a failure it is as it was.
 */
int setup_tune_like(struct setup *ours, const struct setup *theirs, struct error *err);

#endif
