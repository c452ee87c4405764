/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Start-stop signals: the likeliest speed, polarity and format, and how sure that is. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_FORMAT_TRIAL_H
#define FXB_MODES_TELEPRINTER_SEARCH_FORMAT_TRIAL_H

#include "modes/teleprinter/search/finding.h"
#include "modes/teleprinter/search/framing.h"

struct format_trial {
	const struct wanted *wanted;
	struct framing best;
	double rival_odds; /* of the best that would read otherwise */
	double clock_odds; /* of bits with no framing, at any speed that was tried */
	struct rhythm rhythm;
	struct framing_room room;
};

/* It keeps the pointer. NULL if there is no memory. Release it with free(). */
struct format_trial *format_trial_create(const struct wanted *wanted);

/* Tries all that is open, at about the speed of @keying. Returns whether the lead changed. */
bool format_trial_run(struct format_trial *trial, const struct keying *keying);

/* Does the best fit so well that no other speed need be tried? */
bool format_trial_is_clear(const struct format_trial *trial);

/* Fills in all but the tones and the SNR. */
void format_trial_result(const struct format_trial *trial, struct fsk_finding *finding);

#endif
