/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How many cycles an ARQ station waits for the effect of a burst, and what follows from that. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_ARQ_LOOP_H
#define FXB_MODES_TELEPRINTER_AMTOR_ARQ_LOOP_H

#include "modes/teleprinter/amtor/burst.h"

#define LONGEST_LOOP 8 /* cycles: 3.6 s there and back */

/* An age counts the cycles heard since something happened, less one if we had spoken blind. */
struct arq_loop {
	int cycles; /* at most; 1 on a path that the standard allows */
	bool measured; /* since the last slip */
	unsigned int run; /* blocks in a row that each took one cycle */

	/* As sender, of the open block. */
	unsigned int copies;
	int first_age;
	int last_age;

	/* As receiver, of the last block taken. */
	bool has_taken;
	uint8_t taken[BLOCK_WORDS];
	int taken_age;
	int refusals; /* of blocks like it */
};

/* For a new contact, and after rephasing. All zero is a fit state to call it on. */
void arq_loop_forget(struct arq_loop *loop);
void arq_loop_slipped(struct arq_loop *loop);
void arq_loop_change_over(struct arq_loop *loop);

/* Before each cycle is heard. */
void arq_loop_tick(struct arq_loop *loop);

void arq_loop_sent(struct arq_loop *loop, bool blind);
void arq_loop_acknowledged(struct arq_loop *loop, bool strong);

/* Can the request for @block that was just heard have left after the block was due there? */
bool arq_loop_may_send(const struct arq_loop *loop, const uint8_t block[BLOCK_WORDS], bool strong);

/* Takes @block, unless it may be a copy of the last one that crossed our acknowledgement. */
bool arq_loop_take(struct arq_loop *loop, const uint8_t block[BLOCK_WORDS], bool blind);

#endif
