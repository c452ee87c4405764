/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How far a signal of one or two tones lies from where it should. */
#ifndef FXB_DSP_TUNING_H
#define FXB_DSP_TUNING_H

#include <stdbool.h>

#include "dsp/spectrum.h"

/* What an FM signal fills. */
#define VOICE_FM_WIDTH_HZ 12500
#define FAST_FM_WIDTH_HZ 15000 /* at 9600 baud */

struct tuning_target {
	double mark_hz;
	double space_hz; /* the same as mark for one tone */
	double width_hz; /* of each keyed tone: about the baud rate */
	double range_hz; /* the ends of the bar: a signal within it comes before any other */
	bool lsb; /* the receiver's sideband, which decides the way to turn */
};

/* What a receiver makes of it, which a spectrum cannot tell. */
enum copy {
	COPY_NONE,
	COPY_DOUBTFUL, /* text is printed, but it is noise or is being misread */
	COPY_GOOD,
	COPY_SENDING,
};

struct tuning_reading {
	bool signal; /* without one, the error means nothing */
	double error_hz; /* above 0 if the audio is too high */
	double mark_db; /* from a full-scale sine, where the tones were found */
	double space_db;
	enum copy copy; /* for the caller to set */
};

/* A spectrum that suits tuning_measure(). Feed it, and destroy it, as any other. */
struct spectrum *tuning_spectrum_create(double rate_hz);

struct tuning_reading tuning_measure(const struct spectrum *spectrum,
				     const struct tuning_target *target);

#endif
