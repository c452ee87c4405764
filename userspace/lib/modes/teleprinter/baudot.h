/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The five-bit alphabet, with ITA2 or US figures, and W5SMM's ASCII over AMTOR. */
#ifndef FXB_MODES_TELEPRINTER_BAUDOT_H
#define FXB_MODES_TELEPRINTER_BAUDOT_H

#include "modes/teleprinter/params.h"

#define BAUDOT_BITS 5
#define BAUDOT_CODES 32
#define BAUDOT_LONGEST 3 /* codes for one character */

enum {
	BAUDOT_NUL = 0x00,
	BAUDOT_LF = 0x02,
	BAUDOT_SPACE = 0x04,
	BAUDOT_CR = 0x08,
	BAUDOT_PLUS = 0x11,
	BAUDOT_QUERY = 0x19,
	BAUDOT_FIGS = 0x1b,
	BAUDOT_LTRS = 0x1f,
};

/* All zero is the initial state. */
struct baudot_writer {
	uint8_t shift; /* BAUDOT_LTRS or BAUDOT_FIGS; 0 if receivers may be in either */
	bool lower_case;

	char character; /* being sent; 0 if the host did not ask for it */
	uint8_t codes[BAUDOT_LONGEST];
	size_t count;
	size_t taken;
};

struct baudot_code {
	uint8_t code;
	char character; /* of the host's that it completes, or 0 */
};

bool baudot_can_send(const void *params, char c);

/* Puts a character of the modem's own in place of any that is being sent. */
void baudot_insert(struct baudot_writer *writer, const struct fsk_params *params, char c);

/* The next code of the host's text. False if there is none just now. */
bool baudot_next(struct baudot_writer *writer, const struct fsk_params *params,
		 const struct sink *sink, struct baudot_code *next);

/* The capital on the key that sends @code, or 0; and the code of such a key. */
char baudot_letter(uint8_t code);
uint8_t baudot_key(char letter);

/* The ITA2 figure on that key, or 0. */
char baudot_figure(uint8_t code);

/* Turns CR, LF, CR LF and CR CR LF alike into one new line. All zero is the initial state. */
struct carriage {
	bool mid_line;
	bool returned;
};

void carriage_print(struct carriage *carriage, const struct sink *sink, char c);

/* All zero is the initial state. */
struct baudot_reader {
	bool figures;
	bool lower_case;
	bool escaped;
	struct carriage carriage;
};

/* Follows the shift codes, but leaves unshifting on a space to the caller. */
void baudot_read(struct baudot_reader *reader, const struct fsk_params *params,
		 const struct sink *sink, uint8_t code);

#endif
