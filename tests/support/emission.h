/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A transmission in any mode, with its tuning, speed, shift, polarity and text drawn from a seed. */
#ifndef FXB_TESTS_EMISSION_H
#define FXB_TESTS_EMISSION_H

#include "support/mix.h"

/* Every mode that can be sent, ending with NULL. */
extern const struct mode *const sendable_modes[];

struct emission {
	/* Drawn by emission_choose(). The caller may then change them. */
	const struct mode *mode;
	double center_hz;
	double shift_hz; /* 0 unless it has two tones */
	double speed; /* baud, words a minute, or lines a minute */
	bool reverse; /* mark is the higher tone */
	double jitter; /* Morse: each mark and gap is off by up to this share */
	bool late; /* a picture is joined in the middle, and has no tones or phasing */
	char options[80]; /* more of them, as for "fxb encode" */

	/* From emission_make(), but for a text that the caller has set, from malloc(). */
	char *text; /* as it should be printed, with a line for each frame */
	struct picture *picture;
	struct mix sound; /* from its first sample to its last, for mix_add() */
};

/* It lies within 300 to 3300 Hz, if the mode can. */
struct emission emission_choose(const struct mode *mode, struct rng *rng);

/* With enough text, frames or lines for about @seconds, to which the mode adds its framing. */
void emission_make(struct emission *emission, double seconds, struct rng *rng);
void emission_free(struct emission *emission);

/* What it needs of the band, about its centre; and where it is strongest, for clip_make(). */
double emission_width_hz(const struct emission *emission);
double emission_peak_hz(const struct emission *emission);

/* "rtty at 1500 Hz, speed 45.45, shift 170 Hz, reverse". The caller frees it. */
char *emission_describe(const struct emission *emission);

/* What amateurs send, in about so many characters, with no space at either end. The same. */
char *random_chat(struct rng *rng, size_t characters, bool capitals);

/* As "fxb decode" or "fxb encode" would have it, with @options such as "--baud 50 --reverse". */
struct setup setup_with(const struct mode *mode, enum mode_use use, const char *options);

#endif
