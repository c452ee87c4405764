/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cuts the text that an ARQ station sends into blocks. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_ARQ_OUTBOX_H
#define FXB_MODES_TELEPRINTER_AMTOR_ARQ_OUTBOX_H

#include "modes/teleprinter/amtor/burst.h"

struct arq_outbox {
	const struct fsk_params *params;
	const struct sink *sink;

	/* What is to follow the text. */
	bool hands_over;
	bool ends;

	struct baudot_writer writer;
	uint8_t reshift; /* to send first in a new turn, or 0 */
	bool holding;
	struct baudot_code held; /* left over from the last block */
	const char *own_text; /* what is left to send of a +? */
	uint32_t recent; /* the last three codes */
	unsigned int pause; /* idle blocks to send after a +? */

	uint8_t block[BLOCK_WORDS];
	char characters[BLOCK_WORDS]; /* that its words complete, or 0 */
	bool open; /* it may have been sent, and has not been acknowledged */
};

/* Adds a code to the last three. Returns whether it completes a +?. */
bool changeover_note(uint32_t *recent, uint8_t code);

/* It keeps both pointers. */
void arq_outbox_init(struct arq_outbox *out, const struct fsk_params *params,
		     const struct sink *sink);

/* Opens the next block. It differs from the last, unless it is idle within or just after a +?. */
void arq_outbox_open(struct arq_outbox *out);

/* The open block, if there is one, has arrived. @now is for sink->sent. */
void arq_outbox_close(struct arq_outbox *out, uint64_t now);

struct arq_doubtful {
	char text[BLOCK_WORDS + 3]; /* a block, a code left over, and a character being written */
};

/* What was taken from the sink and has not been acknowledged. A new line shows as a space. */
struct arq_doubtful arq_outbox_doubtful(const struct arq_outbox *out);

void arq_outbox_end_turn(struct arq_outbox *out);

#endif
