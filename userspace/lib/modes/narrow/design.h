/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What sets one narrow mode (Morse, PSK31) apart from another. The rest is shared. */
#ifndef FXB_MODES_NARROW_DESIGN_H
#define FXB_MODES_NARROW_DESIGN_H

#include <math.h>

#include "base/util.h"
#include "dsp/power.h"
#include "modes/text.h"

/* Readers take complex samples with the carrier at 0 Hz. One such sample is a tick. */
#define NARROW_RATE_HZ 250
#define NARROW_FORESIGHT 160 /* ticks */
#define NARROW_MAX_UNITS 32

#define MORSE_DOT_S 1.2 /* at one word a minute */
#define NARROW_HIGHEST_HZ 5000 /* of the tone */

struct narrow_params {
	struct text_tuning tuning;
	double wpm; /* Morse: to send, and to assume while the signal leaves it in doubt */
};

struct narrow_letter {
	const char *text;
	char before; /* ' ' or '\n' to go between it and the letter before, or 0 */
	double start_age; /* ticks before the latest */
	double end_age; /* of the last tick that it depends on */
	double snr, speed; /* its own, as in a reading; or 0 for those of the reading */
};

struct channel;

/* The figures stay as they were when the signal ends. */
struct narrow_reading {
	bool signal;
	double snr; /* as a ratio, in a bandwidth of NARROW_RATE_HZ */
	double speed;
};

/* A reading's ratio, in decibels and in 3 kHz. */
static inline double narrow_snr_db(double snr)
{
	return 10 * log10(CLAMP(snr * NARROW_RATE_HZ / 3000, 1e-3, 1e3));
}

struct narrow_design {
	bool phase_keyed; /* '0' reverses the carrier, instead of turning it off */
	bool wanders; /* AFC is to follow its tone through steps, slides and chirp */

	/* The reader's state starts as zeros and holds no pointers, so that it can be copied. */
	size_t size;
	void (*init)(void *state, const struct narrow_params *params);
	void (*put)(void *state, float complex sample, struct channel *channel);
	struct narrow_reading (*reading)(const void *state);

	/*
	 * Optional, and called before each put(). @ahead is the tick that will come NARROW_FORESIGHT
	 * later, less well tuned. @whole is the power of all the audio during this one.
	 */
	void (*foresee)(void *state, float complex ahead, float whole);

	/* Signals are strings of units, each '0' or '1'. They idle on '0'. */
	const char *opening;
	const char *closing;
	double unit_s; /* 0 for a dot at the speed in the parameters */

	/* @joined is the code's own, and false at the start of a transmission. */
	void (*spell)(char c, bool *joined, char units[NARROW_MAX_UNITS]);
};

#endif
