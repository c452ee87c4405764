/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a search is asked for, and what it comes to. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_FINDING_H
#define FXB_MODES_TELEPRINTER_SEARCH_FINDING_H

#include "modes/teleprinter/receiver.h"

#define LIKELY_ODDS 10
#define SAME_SPEED 0.025 /* one receiver serves for speeds this close */

struct wanted {
	const struct receiver_kind *kind; /* NULL for any */
	struct fsk_params params; /* only what tuning.search leaves open is searched for */
};

struct fsk_finding {
	const struct receiver_kind *kind; /* NULL if nothing fits; it may not be the one wanted */
	struct fsk_params params;
	double odds; /* as in modes/odds.h */
	bool keyed; /* two tones take turns, and @params has them, even if nothing fits */
	bool plausible; /* it is likely, or else too short to tell and flawless */
	bool refuted; /* it seems to be of no kind that we have */
	double power; /* of the audio, while the signal is on */
	double noise; /* in 1 Hz */
	double gone_s; /* since it was last on */

	/* FEC. */
	bool navtex; /* it has the header of a message */
	bool opening; /* it has not gone far enough for one */
};

static inline bool is_open(const struct wanted *wanted, unsigned int flag)
{
	return wanted->params.tuning.search & flag;
}

/* The commoner comes first where two are close. It ends with 0. */
extern const double standard_bauds[];

/* Is it within @share of @other? */
bool is_close(double value, double other, double share);

/* The nearest within SAME_SPEED, or 0. */
double standard_baud(double baud);

/* The standard one that is too near to tell from @shift_hz at this speed, or else @shift_hz. */
double usual_shift_hz(double shift_hz, double baud);

/* Sets the figures and unshifting of RTTY by its speed and shift. Is it a weather station? */
bool guess_habits(struct fsk_params *params);

/* Adds ", 7 bits, even parity" to @words, if it is ASCII. */
void append_format(char *words, size_t size, const struct fsk_finding *finding);

#endif
