/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds black and white: the tuning of FM, and the gain of AM. */
#ifndef FXB_MODES_FAX_LEVELS_H
#define FXB_MODES_FAX_LEVELS_H

#include "modes/fax/take.h"

/* In the units of the sketch. */
struct fax_levels {
	float black;
	float white;
	bool unsure;
};

/* False if there is no memory. */
bool fax_levels_find(const struct fax_signal *signal, const struct fax_take *take,
		     struct fax_levels *levels);

#endif
