/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The text of an ARQ contact, from the blocks that a third station hears. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_OVERHEARD_H
#define FXB_MODES_TELEPRINTER_AMTOR_OVERHEARD_H

#include "modes/teleprinter/amtor/burst.h"
#include "modes/teleprinter/shifts.h"

struct soft_block {
	float odds[BLOCK_WORDS][SYMBOLS];
	uint8_t number; /* the control signal ahead of it, or SYMBOL_BAD */
	int64_t end; /* a tick */
	float cycle; /* the ticks in one, by this contact's clock */
	int waited; /* unheard cycles just before it, in which it was asked for already */
	bool overtook; /* in the unheard cycle before those, another block was asked for */
};

struct overheard {
	struct shifts shifts;
	struct soft_block last; /* with all its repeats added */
	bool has_last;
	bool printed;
	float weak_share; /* of the words heard lately */

	/* Since that block, or since the call or changeover. */
	bool following;
	uint8_t number; /* of that block, as far as it is known */
	int64_t heard; /* the end of the newest block of any kind */
	int64_t unheard_cycles;
	bool trailed_off; /* and a mark says so */
	bool slipped; /* the cycle has moved */

	char first_letters[3]; /* of a call */
	char called[SELCALL_LENGTH + 1];
};

/* It keeps both pointers. */
void overheard_init(struct overheard *overheard, const struct fsk_params *params,
		    const struct sink *sink);
void overheard_put(struct overheard *overheard, const struct soft_block *block);

/* Nothing has been heard for some cycles, so a line that had not ended gets a mark. */
void overheard_lose(struct overheard *overheard);

/* Prints the block that was waiting for a repeat, or for the next to confirm its number. */
void overheard_flush(struct overheard *overheard);

#endif
