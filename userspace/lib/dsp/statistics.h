/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Estimates from a few noisy numbers. */
#ifndef FXB_DSP_STATISTICS_H
#define FXB_DSP_STATISTICS_H

#include <stddef.h>

#define MEDIAN 0.5
#define MEDIAN_DEVIATIONS 0.6745 /* the median size of a normal error */

/* The value that @share of @values lie below. @count is not 0. */
float quantile(const float *values, size_t count, double share);

#endif
