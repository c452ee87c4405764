/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules of AMTOR ARQ: what to send in each cycle, given what was heard. It has no clock. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_ARQ_LINK_H
#define FXB_MODES_TELEPRINTER_AMTOR_ARQ_LINK_H

#include "modes/teleprinter/amtor/arq_loop.h"
#include "modes/teleprinter/amtor/arq_outbox.h"

/* Cycles with no progress. */
#define REPHASE_AFTER 32
#define GIVE_UP_AFTER (REPHASE_AFTER + 64)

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

struct arq_inbox {
	struct baudot_reader reader;
	uint32_t recent;
	uint8_t number; /* the control signal that asks for the next block */
};

/* One cycle's listening. */
struct arq_heard {
	uint8_t symbols[BLOCK_WORDS]; /* SYMBOL_BAD for what was not read */
	bool strong; /* lately, too strong for noise to spoil a burst */
	bool loud; /* it is strong, and was there at some time in this cycle */
};

/* Since the link last made progress. All count cycles. */
struct arq_trouble {
	unsigned int stalls;
	unsigned int loud_stalls;
	unsigned int retiming_until; /* the stalls at which an early rephasing is given up */
	bool slipped; /* our own audio did */
};

struct arq_link {
	const struct fsk_params *params;
	const struct sink *sink;
	enum arq_state state;
	bool master;
	bool rephasing; /* the state is kept, to go on from */
	bool failed; /* the last contact broke off */
	bool left; /* the last contact, without a word to the other station */
	char called[SELCALL_LENGTH + 1];
	unsigned int call_blocks;

	struct arq_trouble trouble;
	unsigned int misses; /* cycles in a row with nothing that could be meant for us */
	unsigned int late_bursts; /* in a row */
	unsigned int
		calls; /* answered, or made again, since a block last passed, so 0 unless stalled */
	bool strong;
	bool blind; /* the cycle to come was answered before it was heard */
	struct arq_loop loop;

	bool wants_turn;
	struct arq_outbox out;
	uint8_t out_number; /* the control signal that asks for its block */
	bool asked; /* for that block, in the last cycle heard */
	struct arq_inbox in;
};

/* It keeps both pointers. */
void arq_link_init(struct arq_link *link, const struct fsk_params *params, const struct sink *sink);
void arq_link_command(struct arq_link *link, enum modem_command command);

/* The master is calling, and does not know when in the cycle an answer will come. */
bool arq_link_is_calling(const struct arq_link *link);

/* This station is the slave in a contact that has not ended. */
bool arq_link_has_master(const struct arq_link *link);

/* Either station is. */
bool arq_link_in_contact(const struct arq_link *link);

/* No block is passing just now, not even an idle one. */
bool arq_link_is_stalled(const struct arq_link *link);

/* A call for this station was heard. Returns whether it answers, as slave. */
bool arq_link_called(struct arq_link *link);

/* The number of words that the other station should send next, and that this one will. */
size_t arq_link_words_in(const struct arq_link *link);
size_t arq_link_words_out(const struct arq_link *link);

/* Once a cycle. @now is for sink->sent. */
void arq_link_hear(struct arq_link *link, const struct arq_heard *heard, uint64_t now);

/* The host has lost audio, in either direction. */
void arq_link_slipped(struct arq_link *link);

/* In place of arq_link_speak(): the burst could not have left on time. */
void arq_link_late(struct arq_link *link);

/*
 * At most once a cycle. If it is @blind, the answer has to leave before what it
 * answers has been heard. Returns the number of words, or 0 to keep silent.
 */
size_t arq_link_speak(struct arq_link *link, bool blind, uint8_t symbols[BLOCK_WORDS]);

#endif
