/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IQ of any width to the audio that an FM or SSB radio would give. */
#ifndef FXB_IO_DEMODULATOR_H
#define FXB_IO_DEMODULATOR_H

#include <stdbool.h>

#include "dsp/downconverter.h"

/* Frequencies in the IQ count from its centre. */
struct demodulator_params {
	double rate_hz;
	double offset_hz; /* where to listen */
	double fm_width_hz; /* 0 for SSB, which the rest is about */

	double center_hz; /* the tone that @offset_hz gives; with 0, that is a radio's dial */
	double top_hz; /* of the audio */
	bool lower; /* sideband */
	bool agc;

	/*
	 * If the first signal lies from @seek_from_hz to @seek_to_hz above the offset,
	 * and not within @reach_hz of it, the demodulator moves there. Audio is late
	 * by some seconds until there is a signal. Equal ends mean no seeking.
	 */
	double seek_from_hz;
	double seek_to_hz;
	double reach_hz;

	void (*deliver)(void *context, const float *audio, size_t count);
	void *context;
};

struct demodulator;

/* NULL if there is no memory. */
struct demodulator *demodulator_create(const struct demodulator_params *params);
void demodulator_destroy(struct demodulator *demodulator);

/* Of the audio. Where the input's rate does not divide, it is rounded by up to 40 ppm. */
unsigned int demodulator_rate_hz(const struct demodulator *demodulator);

/* Where it listens now. */
double demodulator_offset_hz(const struct demodulator *demodulator);

/* Spoils @in, which must all be finite. */
void demodulator_run(struct demodulator *demodulator, struct iq_span in);

/* The input has paused: delivers what seeking holds back. */
void demodulator_hurry(struct demodulator *demodulator);

/* The input has ended: empties the filters too. */
void demodulator_finish(struct demodulator *demodulator);

#endif
