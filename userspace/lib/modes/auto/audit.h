/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks the odds again of signals that are being read, since another may have taken the place. */
#ifndef FXB_MODES_AUTO_AUDIT_H
#define FXB_MODES_AUTO_AUDIT_H

#include "modes/auto/crew.h"

/* Also decides on text that has been held for long enough, and rests those who hear nothing. */
void audit_review(struct crew *crew);

/* Before a last look: a reader may still be claiming the place of a signal that has ended. */
void audit_make_way(struct crew *crew);

/* The input has paused, or @ended. */
void audit_flush(struct crew *crew, bool ended);

#endif
