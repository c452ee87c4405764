/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules of AMTOR ARQ: what to send in each cycle, given what was heard. It has no clock. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_ARQ_LINK_H
#define FXB_MODES_TELEPRINTER_AMTOR_ARQ_LINK_H

#include "modes/teleprinter/amtor/burst.h"

enum arq_state {
	ARQ_STANDBY,
	ARQ_CALLING,
	ARQ_ISS, /* the information sending station */
	ARQ_HANDING, /* it has heard CS3, and waits for RQ */
	ARQ_IRS, /* the information receiving station */
	ARQ_BREAKING, /* it sends CS3, and waits for beta alpha beta */
	ARQ_TAKING, /* it sends RQ, and waits for a control signal */
	ARQ_LINGERING, /* it acknowledges the end a few more times */
};

/* The text that this station sends. */
struct arq_outbox {
	struct baudot_writer writer;
	uint8_t reshift; /* to send first in a new turn, or 0 */
	const char *own_text; /* what is left to send of a +? */
	uint32_t recent; /* the last three codes */
	unsigned int pause; /* idle blocks to send after a +? */

	struct baudot_code block[BLOCK_WORDS];
	bool block_open; /* it may have been sent, and has not been acknowledged */
	uint8_t number; /* the control signal that asks for it */
	bool asked; /* no block has gone since the last control signal was heard */
};

struct arq_inbox {
	struct baudot_reader reader;
	uint32_t recent;
	uint8_t number; /* the control signal that asks for the next block */
	unsigned int silences; /* cycles for which that has not been sent */
	bool owed; /* it has changed since it was last sent */
};

struct arq_link {
	const struct text_params *params;
	const struct text_events *events;
	enum arq_state state;
	bool master;
	bool rephasing; /* the state is kept, to go on from */
	unsigned int stalls; /* cycles with no progress */
	char called[SELCALL_LENGTH + 1];
	unsigned int call_blocks;
	bool deaf; /* the slot to come was answered before it was heard */

	bool wants_turn;
	bool hands_over; /* once the text has run out */
	bool ends;
	struct arq_outbox out;
	struct arq_inbox in;
};

/* It keeps both pointers. */
void arq_link_init(struct arq_link *link, const struct text_params *params,
		   const struct text_events *events);
void arq_link_command(struct arq_link *link, enum text_command command);

/* The master is calling, and does not know when in the cycle an answer will come. */
bool arq_link_is_calling(const struct arq_link *link);

/* A call for this station was heard. Returns whether it answers, as slave. */
bool arq_link_called(struct arq_link *link);

/* The number of words that the other station should send next, and that this one will. */
size_t arq_link_words_in(const struct arq_link *link);
size_t arq_link_words_out(const struct arq_link *link);

/* Once a cycle, with SYMBOL_BAD for what was not heard. @now is for events->sent. */
void arq_link_hear(struct arq_link *link, const uint8_t symbols[BLOCK_WORDS], uint64_t now);

/*
 * At most once a cycle. If it is @blind, the answer has to leave before what it
 * answers has been heard. Returns the number of words, or 0 to keep silent.
 */
size_t arq_link_speak(struct arq_link *link, bool blind, uint8_t symbols[BLOCK_WORDS]);

#endif
