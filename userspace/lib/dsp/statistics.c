// SPDX-License-Identifier: GPL-2.0-or-later
#include "dsp/statistics.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"

static int compare_floats(const void *left, const void *right)
{
	float a = *(const float *)left, b = *(const float *)right;

	return (a > b) - (a < b);
}

float quantile(const float *values, size_t count, double share)
{
	float *sorted = xcalloc(count, sizeof(*sorted));
	float value;

	memcpy(sorted, values, count * sizeof(*sorted));
	qsort(sorted, count, sizeof(*sorted), compare_floats);
	value = sorted[(size_t)(share * (count - 1) + 0.5)];
	free(sorted);
	return value;
}

double peak_offset(double before, double peak, double after)
{
	double curvature = 2 * peak - before - after;

	return curvature > 0 ? CLAMP((after - before) / (2 * curvature), -0.5, 0.5) : 0;
}
