/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A calibration signal that ends by itself: one tone, or two in turn. It is in no table. */
#ifndef FXB_MODES_TONE_H
#define FXB_MODES_TONE_H

#include "modes/mode.h"

struct tone_params {
	double hz[2];
	double baud;
	double seconds; /* changing the signal meanwhile does not put off its end */
};

/* Its status gives the seconds that are left. */
extern const struct mode tone_mode;

#endif
