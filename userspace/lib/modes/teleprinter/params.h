/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The settings of the teleprinter modes, and those that stations commonly use. */
#ifndef FXB_MODES_TELEPRINTER_PARAMS_H
#define FXB_MODES_TELEPRINTER_PARAMS_H

#include "modes/text.h"

#define SELCALL_LENGTH 4
#define NARROWEST_SHIFT_HZ 50
#define WIDEST_SHIFT_HZ 1100
#define SLOWEST_BAUD 20
#define FASTEST_BAUD 600

/* Mark at 2125 Hz and space at 2295 Hz. */
#define TELEPRINTER_DEFAULTS TUNED_TO(2210), .shift_hz = 170

enum parity {
	PARITY_NONE,
	PARITY_EVEN,
	PARITY_ODD,
};

struct fsk_params {
	struct text_tuning tuning;
	double shift_hz;
	double baud;
	bool reverse; /* mark (AMTOR: B) is the higher audio tone, not the lower */

	/* RTTY and ASCII, and the figures in AMTOR too. */
	bool us_figures;
	bool unshift_on_space;
	bool diddle;
	unsigned int data_bits;
	enum parity parity;
	double stop_bits;

	/* AMTOR. */
	bool full_ascii;
	bool unanswered; /* ARQ: calls for our selcall are */
	char own_selcall[SELCALL_LENGTH + 1];
	char peer_selcall[SELCALL_LENGTH + 1]; /* to call; in FEC, makes it selective */
};

extern const struct fsk_params amtor_defaults;

/* The standard speeds and shifts, rising, each list ending with 0. */
extern const double rtty_bauds[];
extern const double rtty_shifts_hz[];

/* Takes four letters in any case as they are, and derives them from a callsign. */
bool selcall_parse(const char *text, char selcall[SELCALL_LENGTH + 1]);

#endif
