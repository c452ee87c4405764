/* SPDX-License-Identifier: GPL-2.0-or-later */
/* When one signal gave way to another in the same part of a band. */
#ifndef FXB_SCAN_CHANGE_H
#define FXB_SCAN_CHANGE_H

#include "scan/band.h"
#include "scan/span.h"

/* Times are ticks. */
struct change {
	const struct band *band;
	struct span span; /* that holds both, with its noise */
	int64_t old_from, old_to; /* the first was there */
	int64_t from, to; /* to be searched; the second is there at the end */
};

/* The end of the first. If the two look alike, or either is missing, that is just @from. */
int64_t change_find(const struct change *change);

#endif
