/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the teleprinter signal at one place in a clip is, for a named mode and for "auto" alike. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_IDENTIFY_H
#define FXB_MODES_TELEPRINTER_SEARCH_IDENTIFY_H

#include "modes/odds.h"
#include "modes/teleprinter/search/finding.h"

/* How far from a stated centre a signal may lie. */
#define CENTER_SLACK_HZ 60

/* Of the hump it needs only the peak and the noise. -1: no memory. */
int identify(const struct clip *clip, const struct wanted *wanted, struct fsk_finding *finding);

#endif
