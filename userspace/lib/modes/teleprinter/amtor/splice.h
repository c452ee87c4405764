/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds a block of AMTOR ARQ that is the start of one burst and the rest of another. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_SPLICE_H
#define FXB_MODES_TELEPRINTER_AMTOR_SPLICE_H

#include "modes/teleprinter/amtor/burst.h"

#define SPLICE_HISTORY 512 /* ticks */

/* All zero is the initial state. */
struct splice_watch {
	float complex bits[SPLICE_HISTORY][TONES]; /* what the filters held */
	float usual_jump; /* the greatest in a block, in radians */
};

/* Call on every tick. */
void splice_watch_tick(struct splice_watch *watch, const struct tones *tones);

/* Does the phase jump within this block, as it did not in those before? */
bool splice_found(struct splice_watch *watch, const struct tones *tones, int64_t end,
		  const uint8_t block[BLOCK_WORDS]);

#endif
