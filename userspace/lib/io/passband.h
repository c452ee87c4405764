/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IQ of any width, brought to one of the two that a scanner takes. Only io/iq_receiver.c needs this. */
#ifndef FXB_IO_PASSBAND_H
#define FXB_IO_PASSBAND_H

#include "dsp/spike.h"

#define PASSBAND_NARROW_HZ 48000
#define PASSBAND_WIDE_HZ 192000

struct passband {
	unsigned int width_hz;
	double middle_hz; /* in the input */
	void (*deliver)(void *context, const float *pairs, size_t floats);
	void *context;

	struct spike spike;
	struct downconverter *converter; /* if the input is too wide */
	struct resampler *re, *im;
};

/* Too wide an input is cut down round @offset_hz. NULL if there is no memory. */
struct passband *passband_create(unsigned int rate_hz, double offset_hz,
				 void (*deliver)(void *context, const float *pairs, size_t floats),
				 void *context);
void passband_destroy(struct passband *passband);

/* Spoils @in. Both return false if there is no memory. */
bool passband_run(struct passband *passband, struct iq_span in);
bool passband_finish(struct passband *passband);

#endif
