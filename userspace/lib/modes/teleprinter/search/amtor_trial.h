/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether two tones carry AMTOR, and which way up, by the word of its own receivers. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_AMTOR_TRIAL_H
#define FXB_MODES_TELEPRINTER_SEARCH_AMTOR_TRIAL_H

#include "modes/teleprinter/search/finding.h"
#include "modes/teleprinter/search/keying.h"

/* At the tones and speed in finding->params. It fills in the rest. -1: no memory. */
int amtor_trial(const struct keying *keying, const struct wanted *wanted,
		struct fsk_finding *finding);

#endif
