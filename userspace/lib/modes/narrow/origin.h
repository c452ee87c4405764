/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a keyed tone that wanders began, so that it can be read from its first letter. */
#ifndef FXB_MODES_NARROW_ORIGIN_H
#define FXB_MODES_NARROW_ORIGIN_H

#include "modes/narrow/design.h"

struct origin {
	double hz;
	size_t place; /* a sample somewhat before its first mark */
};

/*
 * Of the signal that was at @hz at some time in @samples. If it has not come from
 * elsewhere, that is @hz and the first sample. -1 if there is no memory.
 */
int origin_find(const struct narrow_design *design, const float *samples, size_t count, double hz,
		struct origin *origin);

#endif
