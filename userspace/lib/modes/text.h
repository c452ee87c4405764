/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What all keyboard modes have in common. */
#ifndef FXB_MODES_TEXT_H
#define FXB_MODES_TEXT_H

#include "modes/mode.h"

#define TEXT_RATE_HZ 12000
#define TEXT_PAUSE_MS 400 /* longer than live sources wait between blocks */
#define TEXT_MODE .content = MODE_TEXT, .rate_hz = TEXT_RATE_HZ, .pause_ms = TEXT_PAUSE_MS
#define TEXT_ADVICE "try it with no tuning options"

/* --no-afc, --no-squelch. */
extern const struct option_spec receiver_options[];

#endif
