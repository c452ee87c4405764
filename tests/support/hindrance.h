/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text with carriers or static on top of it, read with the front and without. */
#ifndef FXB_TESTS_HINDRANCE_H
#define FXB_TESTS_HINDRANCE_H

#include "support/emission.h"

enum place {
	PLACE_NONE,
	PLACE_OUTSIDE, /* 30 to 500 Hz beyond the signal's edge */
	PLACE_INSIDE, /* anywhere within it, but 4 Hz or more from a tone */
	PLACE_MIDDLE, /* 6 Hz high for a signal of one tone */
};

/* Levels are over the signal's. */
struct hindrance {
	struct {
		enum place place;
		double db;
	} carriers[4];
	double hz_a_second;
	double spread_hz; /* of the carriers' fading */
	double lead_s; /* by which they come before the signal; negative for after */
	double quiet_s; /* of noise alone, before either */

	double clicks_a_second; /* bursts of noise, 30 dB up at first */
	double click_s; /* their time constant */
};

struct hindered {
	struct emission emission;
	struct mix mix;
};

/* About 10 s of text. An FSK mode has its usual shift and speed. */
struct hindered hinder(const struct mode *mode, const struct hindrance *hindrance, double snr_db,
		       struct rng *rng);
void hindered_free(struct hindered *hindered);

enum reading {
	READ_GIVEN = 1, /* with the tones and the speed, and not by a search */
	READ_BARE = 2, /* with no front */
	READ_AUTO = 4, /* in no named mode */
};

/* The share of the text that comes out wrong. @how has READ_ flags. */
double hindered_errors(const struct hindered *hindered, unsigned int how);

/* A sine that has @db in 3 kHz, from @from_s to the end. */
void mix_add_carrier(struct mix *mix, double hz, double hz_a_second, double db, double from_s);

#endif
