/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decides baseband bits one at a time, through an equaliser that learns as it goes. */
#ifndef FXB_CORE_MODEM_G3RUH_SLICER_H
#define FXB_CORE_MODEM_G3RUH_SLICER_H

#include "core/modem/lane.h"

#define FXB_EQUALISER_TAPS 4

/* All zeros is a fresh slicer. */
struct fxb_g3ruh_slicer {
	int32_t dc; /* Q8 */
	int32_t size; /* Q8 */
	int32_t taps
		[FXB_EQUALISER_TAPS]; /* Q16: the bits before and after, the last two decisions */
	uint32_t levels; /* decided, the newest in bit 0 */
};

/*
 * @samples are the middles of three bits; this decides the second. With @equalise false it
 * only follows level and DC, and faster. Sets all of @decision but the time.
 */
void fxb_g3ruh_slice(struct fxb_g3ruh_slicer *slicer, const int32_t samples[3], bool equalise,
		     struct fxb_decision *decision);

#endif
