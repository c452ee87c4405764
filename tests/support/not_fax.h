/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Other things that a fax receiver hears on short wave, at 12000 Hz. */
#ifndef FXB_TESTS_NOT_FAX_H
#define FXB_TESTS_NOT_FAX_H

#include "dsp/noise.h"

enum not_fax {
	NOT_FAX_NOISE, /* only crashes of static: the path adds the rest */
	NOT_FAX_VOICE,
	NOT_FAX_RTTY,
	NOT_FAX_KINDS,
};

/* One speaker or station, chosen by @rng. */
void not_fax_make(enum not_fax kind, struct rng *rng, float *samples, size_t count);

#endif
