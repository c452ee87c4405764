/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AMTOR's alphabet: 35 words of seven bits, four of them marks, sent lowest bit first. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_CCIR476_H
#define FXB_MODES_TELEPRINTER_AMTOR_CCIR476_H

#include "modes/teleprinter/baudot.h"

#define AMTOR_BAUD 100
#define WORD_BITS 7
#define WORD_MARKS 4
#define WORD_MASK 0x7f

/* A symbol is a Baudot code or one of these. */
enum {
	SYMBOL_ALPHA = BAUDOT_CODES,
	SYMBOL_BETA,
	SYMBOL_RQ,
	SYMBOLS,
	SYMBOL_BAD = SYMBOLS, /* not heard, or not well enough */
};

/* The control signals of ARQ share their words with traffic. */
enum {
	SYMBOL_CS1 = 0x12,
	SYMBOL_CS2 = 0x00,
	SYMBOL_CS3 = 0x0c,
};

extern const uint8_t ccir476_words[SYMBOLS];

/* For each symbol, the sum of @bits where its word has marks. */
void ccir476_marks(const float bits[restrict WORD_BITS], float sums[restrict SYMBOLS]);

uint8_t ccir476_likeliest(const float odds[SYMBOLS]);

/* By how much @symbol leads all others. */
float ccir476_margin(const float odds[SYMBOLS], uint8_t symbol);

#endif
