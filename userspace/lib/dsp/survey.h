/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the signals in complex samples are, to within some tens of hertz. */
#ifndef FXB_DSP_SURVEY_H
#define FXB_DSP_SURVEY_H

#include <stdbool.h>

#include "dsp/downconverter.h"

struct survey_params {
	double rate_hz;
	double from_hz; /* where to look */
	double to_hz;
	double memory_s; /* 0 forgets nothing */
	bool skip_zero; /* a receiver's spike is there */

	/* A signal within @reach_hz of @home_hz is preferred to one up to 20 dB stronger. */
	double home_hz;
	double reach_hz;
};

struct survey;

/* NULL if there is no memory. */
struct survey *survey_create(const struct survey_params *params);
void survey_destroy(struct survey *survey);

void survey_add(struct survey *survey, struct iq_span span);

/* Gives the middle of the strongest signal, or false if there is only noise. */
bool survey_find(struct survey *survey, double *middle_hz);

#endif
