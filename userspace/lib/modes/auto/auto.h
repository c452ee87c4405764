/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The mode that reads all the others: every signal in its input gets a track, and
 * a receiver of its own. Events say which track they belong to.
 */
#ifndef FXB_MODES_AUTO_AUTO_H
#define FXB_MODES_AUTO_AUTO_H

#include "modes/auto/track.h"

/*
 * Turns a setup of auto_mode into one that is fed IQ, as I and Q in turn. The IQ is
 * @width_hz wide, which is one of the widths that io/input.h gives, round @middle_hz.
 * An FM station is expected at @home_hz, where none is missed however weak.
 */
void auto_take_iq(struct setup *setup, unsigned int width_hz, double middle_hz, double home_hz);

/* Lists the tracks that have been announced and not lost. They last until its next samples. */
size_t auto_tracks(const struct modem *modem, const struct track *tracks[AUTO_MOST_TRACKS]);

#endif
