/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Rough odds of mark, space and silence at every tick, before anything is known of the timing. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_SLICER_H
#define FXB_MODES_TELEPRINTER_RTTY_SLICER_H

#include "modes/teleprinter/tones.h"

#define SLICER_BITS 8 /* that it looks to either side; later ticks get a first guess */
#define SLICER_HISTORY 256 /* bits */

/* Odds against an even chance of mark and space. Those of space are minus those of mark. */
struct slice {
	float balance; /* of mark */
	float silence;
};

/* A bit's worth of ticks. */
struct slicer_bit {
	float peak[TONES];
	float noise; /* power, at the higher peak */
	float held; /* the highest peak of late, as it decays */

	float gain;
	float threshold; /* between mark and space */
	float floor; /* of both tones together, for silence */
};

struct slicer {
	const struct tones *tones;
	struct slicer_bit bits[SLICER_HISTORY];
	bool fading; /* its owner says so */
	int64_t scaled; /* the last bit that has its gain */
};

/* It keeps the pointer. */
void slicer_init(struct slicer *slicer, const struct tones *tones);

/* Call whenever tones->now is a multiple of BIT_TICKS. */
void slicer_add_bit(struct slicer *slicer);

/* Ticks must be asked for in order, from any place. Those yet to come have no odds. */
struct slice slicer_at(struct slicer *slicer, int64_t tick);

#endif
