/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds where the bits of a synchronous signal end, even if it is 2% off speed. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_BIT_CLOCK_H
#define FXB_MODES_TELEPRINTER_AMTOR_BIT_CLOCK_H

#include "modes/teleprinter/tones.h"

#define BIT_CLOCK_SPEEDS 41
#define BIT_CLOCK_HISTORY 256 /* bits */

struct bit_clock {
	const struct tones *tones;
	float complex dial[BIT_TICKS];
	float complex turn[BIT_CLOCK_SPEEDS]; /* in one bit, with the fading of memory */

	float level;
	float complex beats[BIT_CLOCK_HISTORY]; /* one for each BIT_TICKS */
	float complex ringing[BIT_CLOCK_SPEEDS];
	float power[BIT_CLOCK_SPEEDS];
	int speed; /* the one with the most power */
	double last; /* the end of the last bit given */
};

/* It keeps the pointer. */
void bit_clock_init(struct bit_clock *clock, const struct tones *tones);

/* Call whenever the tones reach a multiple of BIT_TICKS. */
void bit_clock_advance(struct bit_clock *clock);

/* The end of the next bit, or 0 if it is too soon to tell. With @all it looks no way ahead. */
int64_t bit_clock_next(struct bit_clock *clock, bool all);

double bit_clock_baud(const struct bit_clock *clock);

#endif
