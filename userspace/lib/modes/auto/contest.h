/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks the modes for their odds on one signal in a band. */
#ifndef FXB_MODES_AUTO_CONTEST_H
#define FXB_MODES_AUTO_CONTEST_H

#include "modes/odds.h"
#include "modes/text.h"
#include "scan/humps.h"
#include "scan/tap.h"

#define LOWEST_PEAK_HZ (LOWEST_TONE_HZ - 10) /* a hump may peak a little beside its tone */
#define ODDS_LIKELY 3 /* too little to start on, but too much to ignore */

enum entrants {
	SSB_MODES,
	FM_MODES,
	FM_PICTURES, /* frames are their own proof */
};

struct contest {
	const struct band *band;
	struct hump hump; /* in FM, only its peak counts: the middle of the channel */
	int64_t from, to; /* ticks; only the last CLIP_LONGEST_S count */
	struct spans others; /* signals that are known already */
	struct span own; /* optional: a part of those that is left as it is */
	enum entrants entrants;
	const struct mode *only; /* optional: just this one, with those that share its odds() */
};

/* A verdict, with its frequencies moved to those of the band. Its setup's are not. */
struct finding {
	struct verdict verdict;
	double dial_hz; /* of the tap that the setup suits */
	double peak_hz;
	double power; /* of its hump */
	double noise; /* the floor there: power in 1 Hz */
};

/* Where its signal began, which for Morse that wanders need not be where it is now. */
double finding_first_hz(const struct finding *finding);

/* Gives the best odds, which may be poor. -1 if there is no memory. */
int contest_hold(const struct contest *contest, struct finding *finding);

/* Would a receiver of one read a signal of the other? */
bool modes_are_kin(const struct mode *a, const struct mode *b);

#endif
