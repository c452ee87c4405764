/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Timing that is averaged over many bits is lost if the sender's clock is off.
 * So it is averaged once for each of several speeds, and the clearest is used.
 */
#ifndef FXB_CORE_MODEM_SPEEDS_H
#define FXB_CORE_MODEM_SPEEDS_H

#include "core/math/fft.h"

#define FXB_SPEEDS 5 /* the nominal one, which is first, and 0.5% and 1% to either side */

/* All zeros is the initial state. */
struct fxb_speeds {
	int32_t strengths[FXB_SPEEDS];
};

/* The phase that the timing's line gains at @speed, in @halves of a bit. */
static inline uint32_t fxb_speed_phase(unsigned int speed, uint32_t halves)
{
	uint32_t phase = (speed + 1) / 2 * (UINT32_MAX / 400) * halves;

	return speed % 2 ? phase : -phase;
}

/* A part of that line, with what it has gained since time began taken out. */
struct fxb_iq fxb_speed_undo(struct fxb_iq part, unsigned int speed, uint32_t bit);

/*
 * Takes each speed's average, with parts under 2^23, and remembers some 32 calls. Nearly all
 * senders have the nominal speed, so it counts @favour eighths.
 */
unsigned int fxb_speeds_choose(struct fxb_speeds *speeds, const struct fxb_iq lines[FXB_SPEEDS],
			       int32_t favour);

#endif
