/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What signals there are in a stretch of audio, and in which modes. */
#ifndef FXB_MODES_AUTO_RECOGNISE_H
#define FXB_MODES_AUTO_RECOGNISE_H

#include "modes/odds.h"

/*
 * Lists those that some mode is sure of, as far as there is @room, from the
 * lowest frequency up. @rate_hz is a multiple of CLIP_RATE_HZ, and only the last
 * CLIP_LONGEST_S count. Returns their number, or -1 if there is no memory.
 */
int recognise(const float *samples, size_t count, unsigned int rate_hz, struct verdict *found,
	      size_t room);

#endif
