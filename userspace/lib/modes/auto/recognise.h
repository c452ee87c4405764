/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What signals there are in a stretch of audio, and in which modes. */
#ifndef FXB_MODES_AUTO_RECOGNISE_H
#define FXB_MODES_AUTO_RECOGNISE_H

#include "modes/auto/contest.h"

/*
 * Lists those that some mode is sure of, as far as there is @room, from the
 * lowest frequency up. @rate_hz is a multiple of CLIP_RATE_HZ, and only the last
 * CLIP_LONGEST_S count. Returns their number, or -1 if there is no memory.
 */
int recognise(const float *samples, size_t count, unsigned int rate_hz, struct verdict *found,
	      size_t room);

/*
 * The same for the one signal that a receiver of @mode has @heard.
 * Gives its own odds unless, with @ask_others, another mode is sure and it is not. -1: no memory.
 */
int recognise_at(const float *samples, size_t count, const struct mode *mode,
		 const struct modem_status *heard, bool ask_others, struct verdict *verdict);

/*
 * A line on the strongest signal that is no kin of @mode, or an empty one. Unless it is
 * @thorough, only a loud signal of a known mode counts. -1 if there is no memory.
 */
int recognise_other(const float *samples, size_t count, const struct mode *mode, bool thorough,
		    char *words, size_t size);

/* "the signal at 1500 Hz seems to be ...". */
void verdict_to_hint(const struct verdict *verdict, char *words, size_t size);

#endif
