/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two blocks by which an ARQ master calls a station. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_CALL_H
#define FXB_MODES_TELEPRINTER_AMTOR_CALL_H

#include "modes/teleprinter/amtor/burst.h"

/* @which is 0 or 1. */
void call_block(const char *selcall, unsigned int which, uint8_t block[BLOCK_WORDS]);

/* All zero is the initial state. */
struct call_watch {
	float match; /* the best of the last few ticks */
	int64_t end; /* of the block that gave it */
};

/* Call on every tick. True when both blocks have been heard, a cycle apart. */
bool call_watch_tick(struct call_watch *watch, const struct tones *tones, const char *selcall);

#endif
