/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Copies of a signal that the receiver made: harmonics in overdriven audio, or its mirror in IQ. */
#ifndef FXB_SCAN_IMAGES_H
#define FXB_SCAN_IMAGES_H

#include "scan/band.h"

/* One tone of a signal, from one tick to another. */
struct original {
	const struct band *band;
	int64_t from, to;
	double hz;
};

/* Is the tone at @hz a copy of it? The caller knows that it is much the weaker. */
bool is_image(const struct original *source, double hz);

#endif
