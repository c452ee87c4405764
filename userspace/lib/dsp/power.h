/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Of a complex sample, without the care for overflow that makes cabsf() slow. */
#ifndef FXB_DSP_POWER_H
#define FXB_DSP_POWER_H

#include <complex.h>

static inline float power_of(float complex z)
{
	return crealf(z) * crealf(z) + cimagf(z) * cimagf(z);
}

static inline float size_of(float complex z)
{
	return __builtin_sqrtf(power_of(z));
}

#endif
