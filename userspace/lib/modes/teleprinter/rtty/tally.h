/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the frames of a start-stop signal say about the settings that they were read with. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_TALLY_H
#define FXB_MODES_TELEPRINTER_RTTY_TALLY_H

#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/receiver.h"
#include "modes/teleprinter/rtty/framer.h"

struct tally {
	const struct framer *framer;
	double merit;
	double baud; /* as measured */
	float lateness; /* of edges, against their place in the frame: sums for the slope */
	float spread;
	float fault_share; /* of late */

	/* Counts of frames. */
	unsigned int frames;
	unsigned int faults;
	unsigned int even;
	unsigned int top_bit_set;
	unsigned int low_bit_set;
};

/* It keeps the pointer. */
void tally_init(struct tally *tally, const struct framer *framer);

/* Both come before the framer takes the frame: one for any frame, and one for a clear one. */
void tally_merit(struct tally *tally, const struct yardstick *yardstick,
		 const struct frame_place *frame, const struct soft_bit *bits);
void tally_frame(struct tally *tally, const struct frame_place *frame, const struct soft_bit *bits);

/* Have the last frames had their start and stop bits? */
bool tally_makes_sense(const struct tally *tally);

/* The second adds the format to what the first has filled in. */
void tally_fit(const struct tally *tally, struct fit *fit);
void tally_fit_ascii(const struct tally *tally, struct fit *fit);

#endif
