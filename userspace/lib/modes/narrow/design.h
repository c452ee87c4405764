/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What sets one narrow mode (Morse, PSK31) apart from another. The rest is shared. */
#ifndef FXB_MODES_NARROW_DESIGN_H
#define FXB_MODES_NARROW_DESIGN_H

#include "dsp/power.h"
#include "modes/text.h"

/* Readers take complex samples with the carrier at 0 Hz. One such sample is a tick. */
#define NARROW_RATE_HZ 250
#define NARROW_MAX_UNITS 32

/* Of the tone. */
#define NARROW_LOWEST_HZ 150
#define NARROW_HIGHEST_HZ 5000

struct narrow_params {
	double center_hz;
	double wpm; /* Morse: to send, and to assume while the signal leaves it in doubt */
	bool afc;
	bool squelch;
	unsigned int search; /* SEARCH_ flags; 0 when an operator does the tuning */
};

struct narrow_letter {
	const char *text;
	char before; /* ' ' or '\n' to go between it and the letter before, or 0 */
	double start_age; /* ticks before the latest */
	double end_age; /* of the last tick that it depends on */
};

struct narrow_sink {
	void (*letter)(void *context, const struct narrow_letter *letter);
	void *context;
};

/* The figures stay as they were when the signal ends. */
struct narrow_reading {
	bool signal;
	double snr; /* as a ratio, in a bandwidth of NARROW_RATE_HZ */
	double speed;
};

/* A reader's state starts as zeros and holds no pointers, so that it can be copied. */
struct narrow_reader {
	size_t size;
	void (*init)(void *state, const struct narrow_params *params);
	void (*put)(void *state, float complex sample, const struct narrow_sink *sink);
	struct narrow_reading (*reading)(const void *state);
};

/* Signals are strings of units, each '0' or '1'. */
struct narrow_code {
	const char *opening;
	const char *idle;
	const char *closing;
	double (*unit_s)(const struct narrow_params *params);

	/* @joined is the code's own, and false at the start of a transmission. */
	void (*spell)(char c, bool *joined, char units[NARROW_MAX_UNITS]);
};

struct narrow_design {
	bool phase_keyed; /* '0' reverses the carrier, instead of turning it off */
	const struct narrow_reader *reader;
	const struct narrow_code *code;
};

#endif
