/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the symbols of a FEC transmission mean: phasing, a selective call, text, the end. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_FEC_TEXT_H
#define FXB_MODES_TELEPRINTER_AMTOR_FEC_TEXT_H

#include "modes/teleprinter/amtor/ccir476.h"
#include "modes/teleprinter/shifts.h"

/* A word is sent in a DX slot, and again this many slots later in an RX slot. */
#define FEC_REPEAT_SLOTS 5

struct fec_text {
	struct shifts shifts;
	bool phased_inverted; /* the polarity of the last phasing, which is never selective */
	uint8_t last_symbol;
	bool selective; /* it came in the other polarity */
	bool begun; /* this transmission has had text */
	bool unheard; /* the last pair was lost, ahead of any text */
	bool marked; /* no symbol has come since the last mark */

	bool calling; /* a selective transmission has not got to its text yet */
	bool addressed;
	char call[SELCALL_LENGTH + 1];
	size_t call_length;
	char called[SELCALL_LENGTH + 1];
};

/* It keeps both pointers. */
void fec_text_init(struct fec_text *text, const struct fsk_params *params, const struct sink *sink);

/* Takes the odds of each symbol, with RQ standing for phasing. Returns the likeliest. */
uint8_t fec_text_put(struct fec_text *text, const float odds[SYMBOLS], bool inverted);

/* In place of fec_text_put(), for a pair that is not to be believed and may hide @codes. */
void fec_text_lose(struct fec_text *text, unsigned int codes);

/* Symbols may be missing here, or doubled. One mark does for any number of calls. */
void fec_text_gap(struct fec_text *text);

/* The signal has gone. That is a gap, if it went amid text. */
void fec_text_fade(struct fec_text *text);

/* The transmission has ended. */
void fec_text_end(struct fec_text *text);

#endif
