/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A NAVTEX message whose audio has a piece cut out or put in, and what is read of it. */
#ifndef FXB_TESTS_SLIP_TRIAL_H
#define FXB_TESTS_SLIP_TRIAL_H

#include "support/text_path.h"

enum slip_kind {
	SLIP_LOSS,
	SLIP_SILENCE,
	SLIP_NOISE, /* as strong as the signal */
	SLIP_REPLAY, /* of the audio just before */
	SLIP_KINDS,
};

/* What the length of the piece is a multiple of. */
enum slip_unit {
	SLIP_SAMPLES,
	SLIP_BITS,
	SLIP_WORDS,
	SLIP_PAIRS,
	SLIP_UNITS,
};

enum slip_outcome {
	SLIP_EXACT,
	SLIP_MARKED, /* all before the first mark and after the last is right */
	SLIP_MARKED_NEARBY, /* there is a mark, but a wrong character outside the marks */
	SLIP_SEAMLESS, /* among repeated characters: the audio is a sound copy of another text */
	SLIP_UNMARKED,
	SLIP_OUTCOMES,
};

struct slip_trial {
	enum slip_kind kind;
	enum slip_unit unit;
	double snr_db;
	uint64_t seed; /* picks the text, the tones, the place and a length of up to 5 s */
	struct fading_params fading;

	char account[512]; /* filled in, for when a test fails */
};

enum slip_outcome slip_trial_run(struct slip_trial *trial);

/* The signal goes for 300 to 500 ms, and time and noise go on. The kind and unit do not count. */
enum slip_outcome slip_trial_dropout(struct slip_trial *trial);

#endif
