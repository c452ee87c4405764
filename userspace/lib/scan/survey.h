/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the signals in IQ are, to within some tens of hertz. */
#ifndef FXB_SCAN_SURVEY_H
#define FXB_SCAN_SURVEY_H

#include <stdbool.h>

#include "dsp/spectrum.h"

struct survey {
	struct spectrum *spectrum;
	double from_hz; /* where to look */
	double to_hz;
	bool skip_zero; /* a receiver's spike is there */

	/* A signal within @reach_hz of @home_hz is preferred to one up to 20 dB stronger. */
	double home_hz;
	double reach_hz;
};

/* A spectrum that suits a survey. Feed it, and destroy it, as any other. */
struct spectrum *survey_spectrum_create(double rate_hz, double memory_s);

/* Gives the middle of the strongest signal, or false if there is only noise. */
bool survey_find(const struct survey *survey, double *middle_hz);

#endif
