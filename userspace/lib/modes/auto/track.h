/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One signal that "auto" has found, as its events show it. */
#ifndef FXB_MODES_AUTO_TRACK_H
#define FXB_MODES_AUTO_TRACK_H

#include "modes/odds.h"

#define AUTO_USUAL_SIGNALS 100
#define AUTO_MOST_SIGNALS 200
#define AUTO_MOST_TRACKS 256 /* with those that stand by on FM channels */

/*
 * EVENT_FOUND comes before all else of a track, and again if its settings change.
 * EVENT_PAUSE ends each of its overs, and EVENT_LOST, unless the input ends first, is the last.
 * Frequencies are
 * those of the input: tones in audio, and offsets from the centre in IQ.
 */
struct track {
	unsigned int id; /* from 1 */
	struct verdict verdict;
	double dial_hz; /* its setup's tones count from here; in FM, this is the carrier */
	struct modem_status status; /* of the moment; from the verdict, where its mode gives none */
};

#endif
