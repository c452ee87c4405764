/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The peaks of a curve, such as a spectrum or a correlation. Places count its values. */
#ifndef FXB_DSP_PEAKS_H
#define FXB_DSP_PEAKS_H

#include <stddef.h>

struct peak {
	int at;
	double score;
};

struct peak_search {
	int first, last; /* the curve goes on for @reach beyond both */
	int reach; /* a peak is the highest point within this */

	/* Optional, in place of the height. A peak needs more than 0. */
	double (*score)(const void *context, const float *curve, int at);
	const void *context;
};

/* Lists as many as there is @room for, the best first. Returns their number. */
size_t peaks_find(const float *curve, const struct peak_search *search, struct peak *peaks,
		  size_t room);

/* The first, if several are level. */
int peak_highest(const float *curve, int first, int last);

/* Where a parabola through three values has its top: within half a step of the middle one. */
double peak_offset(double before, double peak, double after);

/* For a flat or ragged top: the centre of what lies above @floor within @reach of @at. */
double peak_centre(const float *curve, size_t count, double at, double reach, double floor);

#endif
