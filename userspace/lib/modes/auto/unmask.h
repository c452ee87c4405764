/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes the carriers out of a clip, so that a text signal beneath one can be judged. */
#ifndef FXB_MODES_AUTO_UNMASK_H
#define FXB_MODES_AUTO_UNMASK_H

#include "modes/odds.h"

/*
 * @samples and @spectrum are the clip's own. If its hump was a carrier's, it is moved to what
 * is left there. Returns 1, or 0 if nothing is left, or -1 if there is no memory.
 */
int clip_unmask(struct clip *clip, float *samples, struct spectrum *spectrum);

#endif
