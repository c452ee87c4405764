/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much a frame looks like a teleprinter's, and not like a piece of some other signal. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_SENSE_H
#define FXB_MODES_TELEPRINTER_RTTY_SENSE_H

#include "modes/teleprinter/levels.h"
#include "modes/teleprinter/rtty/framer.h"

/* Of the last character. All zero is the initial state. */
struct sense {
	int64_t end;
	int64_t gap; /* ahead of it */
	unsigned int code;
	float rest_odds; /* that it will earn if a rest follows */
};

/*
 * Both return odds. Call one for each frame, before the framer takes it: the first
 * if its bits have been weighed, where @ratio is its signal over noise, and
 * @binary says that it is a byte which no text has.
 */
float sense_frame(struct sense *sense, const struct framer *framer, const struct frame_place *frame,
		  const struct soft_bit *bits, float ratio, bool binary);
float sense_rest(struct sense *sense);

#endif
